"""Mining on a Dask cluster: moving the data. `mining.kinds.itemsets.split` has the mathematics."""
