site_name: fiwa
site_description: Semirings, formal series and weighted automata, with frequent itemset mining as one algorithm
theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
exclude_docs: |
  *.py
  __pycache__/
extra_css: [style.css, colours.css]
hooks: [docs/hooks/typesetting.py, docs/hooks/notebooks.py, docs/hooks/lesson.py]
use_directory_urls: false

nav:
  - index.md
  - tutorial.md
  - theory.md
  - glossary.md
  - Mining:
      - questions.md
      - mining.md
      - reading.md
      - command-line.md
      - rules.md
      - mlxtend.md
      - weighted.md
      - subgroups.md
      - sequences.md
      - trees.md
      - graphs.md
      - saving.md
      - incremental.md
      - distributed.md
  - Algebra:
      - algebra.md
      - semirings.md
      - series.md
      - automata.md
      - identities.md
      - transducers.md
  - Study:
      - paper.md
      - realizations.md
      - experiments.md
      - teaching.md
      - live.md
  - Notebooks:
      - notebooks/1_the_paper.md
      - notebooks/2_three_algorithms_as_one.md
      - notebooks/3_your_own_semiring.md
      - notebooks/4_checking_identities.md
      - notebooks/5_how_large_it_gets.md
      - notebooks/6_comparing_semirings.md
      - notebooks/solutions.md
  - Look up:
      - limits.md
      - performance.md
  - API reference:
      - Contents: reference.md
      - reference/itemsets.md
      - reference/weighted.md
      - reference/patterns.md
      - reference/semirings.md
      - reference/automata.md
      - reference/paper.md
      - reference/experiments.md
      - reference/errors.md
      - reference/mlxtend.md
      - reference/sklearn.md
  - Inside:
      - architecture.md
      - engine.md
      - kernels.md

validation:
  omitted_files: warn
  anchors: warn

markdown_extensions:
  - attr_list
  - pymdownx.arithmatex:
      generic: true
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
            extensions: [docs/hooks/fence_examples.py]
            filters: ["!^_"]
            heading_level: 2
            inherited_members: true
            preload_modules: [fiwa_runtime, semiring, series, automata, mining]
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
