"""Small OGIP event files."""

import numpy as np
from astropy.io import fits

BARYCENTRED = {"MJDREFI": 56658, "MJDREFF": 0.5, "TIMESYS": "TDB", "TIMEREF": "SOLARSYSTEM"}


def extension(name, columns, keywords=(), unit=None):
    made = [fits.Column(key, "D", unit, array=np.asarray(v)) for key, v in columns.items()]
    hdu = fits.BinTableHDU.from_columns(made, name=name)
    hdu.header.update(keywords)
    return hdu


def gti(windows, name="GTI", keywords=(), unit=None):
    start, stop = np.transpose(windows)
    return extension(name, {"Start": start, "Stop": stop}, keywords, unit)


def write(path, *extensions, primary=()):
    first = fits.PrimaryHDU()
    first.header.update(primary)
    fits.HDUList([first, *extensions]).writeto(path)
    return path
