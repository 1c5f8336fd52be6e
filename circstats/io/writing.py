"""Write a dataset of directions."""

import xarray as xr

from .output import FilePath, write_csv


def write(dataset: xr.Dataset, path: FilePath) -> None:
    """Write a dataset of directions as CSV."""
    write_csv(dataset.to_dataframe(), path, inputs=[dataset.attrs["source"]])
