"""Wire formats: from a sensor's bytes to samples."""
