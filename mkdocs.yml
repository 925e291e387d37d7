site_name: variates
site_description: Typed probability distributions with selectable sampling methods
use_directory_urls: false  # So that the built site can be read from disk.
exclude_docs: hooks/

theme:
  name: material
  font: false  # Web fonts would need the network.
  features: [navigation.sections, navigation.footer, content.code.copy, toc.follow]

extra_css: [assets/site.css]
hooks: [docs/hooks/formulas.py, docs/hooks/figures.py]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.highlight
  - pymdownx.arithmatex: {generic: true}
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_section_style: list
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_overloads: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Gallery: gallery.md
  - Guides:
      - Fitting data: fitting.md
      - Composing distributions: composing.md
      - Sums and compound sums: sums.md
      - Densities of your own: densities.md
      - Choosing and comparing methods: comparing.md
      - Sources and reproducibility: sources.md
      - Monte Carlo simulation: simulation.md
      - Correlated variables: multivariate.md
      - Poisson processes: processes.md
      - Working with SciPy: scipy.md
      - Extending the library: extending.md
      - Cookbook: cookbook.md
      - From R, NumPy and SciPy: translating.md
  - API reference:
      - Every distribution: reference/distribution.md
      - Discrete families: reference/discrete.md
      - Continuous families: reference/continuous.md
      - Composite distributions: reference/composite.md
      - Fitting: reference/fitting.md
      - Several variables: reference/multivariate.md
      - Samplers and methods: reference/sampling.md
      - Sources: reference/sources.md
      - Simulation: reference/simulation.md
      - Diagnostics: reference/diagnostics.md
  - About:
      - Performance: performance.md
      - Accuracy: accuracy.md
      - Limits and promises: promises.md
      - Architecture and contributing: contributing.md
      - Changelog: changelog.md
