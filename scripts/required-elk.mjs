// Node scans a CommonJS file for its exports before an import. For this library that takes longer than loading it.
export default require("elkjs/lib/elk.bundled");
