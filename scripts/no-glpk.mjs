// Stands in for GLPK in the page's script.
export default async function loadGlpk() {
  throw new Error("GLPK is not available in the page.");
}
