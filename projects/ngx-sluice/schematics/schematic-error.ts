import { SchematicsException } from '@angular-devkit/schematics';

/** Ends a schematic before it writes anything. The CLI prints the message without a stack. */
export class SchematicError extends SchematicsException {
  constructor(problem: keyof typeof codes, message: string) {
    super(`SLUICE0${codes[problem]}: ${message}`);
  }
}

const codes = {
  unsupportedVersion: 80,
  noProject: 81,
  badName: 82,
  badPath: 83,
  fileExists: 84,
  badSetting: 85,
};
