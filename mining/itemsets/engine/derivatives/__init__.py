"""A derivative's forms: `lists`, `masks` and `subsets`, from wide to narrow; `factors`."""
