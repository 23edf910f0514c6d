import type { Plant } from "../model/plant.js";
import { buildPlant } from "./build.js";
import { type ReadOptions, type ReadSpec, readParsed } from "./file/read.js";
import { type PlantSource, parseIfPlain } from "./file/source.js";
import { parseYamlSource } from "./file/yaml.js";
import { InputError } from "./problem.js";

export function readSpec(source: PlantSource, options?: ReadOptions): ReadSpec {
  const plain = parseIfPlain(source);
  return readParsed("tree" in plain ? plain : parseYamlSource(plain), options);
}

/** Reads a plant file and completes its flows. Throws an InputError whose problems carry their lines. */
export function loadPlant(source: PlantSource, options?: ReadOptions): Plant {
  const { spec, locate } = readSpec(source, options);
  try {
    return buildPlant(spec);
  } catch (error) {
    throw error instanceof InputError ? new InputError(locate(error.problems)) : error;
  }
}
