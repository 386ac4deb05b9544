"""The page of `fiwa explain --html`. Python records the runs, and the scripts only show them."""
