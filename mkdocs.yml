site_name: variates
site_description: Probability distributions for simulation, risk analysis and teaching
use_directory_urls: false  # So that the built site can be read from disk.
exclude_docs: hooks/

theme:
  name: material
  font: false  # Web fonts would need the network.
  features: [navigation.sections, navigation.footer, content.code.copy, toc.follow]

extra_css: [assets/site.css]
hooks: [docs/hooks/formulas.py, docs/hooks/figures.py, docs/hooks/outputs.py]
extra:
  polyfills: [assets/iframe-worker.js]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - attr_list
  - tables
  - pymdownx.superfences
  - pymdownx.highlight
  - pymdownx.arithmatex: {generic: true}
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search:
      separator: '[\s\-,:;=()\[\]]+|\.(?!\d)'  # So that "(Gaussian)" and "vt.fit" are found.
  - offline  # So that search works from disk.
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
  - Examples:
      - An insurance layer: examples/insurance.md
      - A project's cost and duration: examples/project.md
      - A queue: examples/queue.md
  - Guides:
      - Fitting data: fitting.md
      - Composing distributions: composing.md
      - Sums and compound sums: sums.md
      - Densities of your own: densities.md
      - Sampling methods, tests and plots: comparing.md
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
      - Poisson processes: reference/processes.md
      - Diagnostics: reference/diagnostics.md
  - About:
      - Performance: performance.md
      - Accuracy: accuracy.md
      - Limits and promises: promises.md
      - Architecture and contributing: contributing.md
      - Changelog: changelog.md
