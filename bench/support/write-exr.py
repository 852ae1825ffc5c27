"""Writes raw RGB floats as OpenEXR, with the format's own library. Their rows repeat until there are HEIGHT of them.

Usage: write-exr.py FLOATS WIDTH HEIGHT half|float COMPRESSION OUT
"""
import sys

import numpy as np
import OpenImageIO as oiio

source, width, height, kind, compression, path = sys.argv[1:]
pixels = np.fromfile(source, np.float32).reshape(-1, int(width), 3)
spec = oiio.ImageSpec(int(width), int(height), 3, kind)
spec.attribute("compression", compression)
out = oiio.ImageOutput.create(path)
tops = range(0, spec.height, len(pixels))
if not (out.open(path, spec) and all(out.write_scanlines(y, y + len(pixels), 0, pixels) for y in tops) and out.close()):
    sys.exit(out.geterror())
