"""Mining on a Dask cluster. This moves the data; the mathematics is in `mining.itemsets.split`."""
