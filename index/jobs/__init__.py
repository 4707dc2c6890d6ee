"""Running jobs here, on local processes or on a Dask cluster."""
