"""A derivative's forms: `lists` or `dense`, then `masks`, then `subsets`; or `factors`."""
