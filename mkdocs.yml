site_name: fiwa
site_description: Semirings, formal series and weighted automata, with frequent itemset mining as one algorithm
theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
exclude_docs: "*.py"
extra_css: [style.css]
use_directory_urls: false

nav:
  - index.md
  - Mining:
      - mining.md
      - reading.md
      - command-line.md
      - rules.md
      - mlxtend.md
      - weighted.md
      - sequences.md
      - trees.md
      - graphs.md
      - incremental.md
      - distributed.md
  - Algebra:
      - semirings.md
      - series.md
      - automata.md
  - Study:
      - paper.md
      - realizations.md
      - experiments.md
      - teaching.md
  - Look up:
      - reference.md
      - limits.md
      - performance.md
  - Inside:
      - architecture.md
      - engine.md
      - kernels.md

validation:
  omitted_files: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options:
              warn_missing_types: false
            extensions: [docs/fence_examples.py]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            preload_modules: [semiring, series, automata, mining]
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
