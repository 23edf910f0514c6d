/** The formats of `export`, with their files' extensions. Apart from the writers, so that the help text loads none. */
export const EXPORT_EXTENSIONS = {
  python: ".py",
  octave: ".m",
  modelica: ".mo",
  csv: ".csv",
  sfiles: ".sfiles",
  svg: ".svg",
} as const;

export type ExportFormat = keyof typeof EXPORT_EXTENSIONS;
