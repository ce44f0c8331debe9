"""From a study file, or from options, to the exact cells that are measured."""
