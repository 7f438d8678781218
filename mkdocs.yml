# `make docs` gathers the pages and the executed notebooks into docs_dir.
site_name: seisrepro
docs_dir: runs/site_source
site_dir: runs/site
use_directory_urls: false
theme:
  name: material
  font: false
  palette:
    primary: blue grey
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [docs/site.css]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_source: false
            members: false
markdown_extensions:
  - pymdownx.details
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
nav:
  - Home: README.md
  - Your own data:
      - Files and quality control: docs/own_data.md
      - docs/random_noise.md
      - docs/ground_roll.md
      - docs/multiples.md
  - Your network and method: docs/bench.md
  - The papers:
      - Kiraz: docs/kiraz_cnn.md
      - Jun: docs/jun_dncnn.md
      - Durall: docs/durall_unet.md
      - Bao: docs/bao_unet.md
      - Jia: docs/jia_groundroll.md
      - Shorter runs and studies: docs/results.md
  - The course:
      - Overview: docs/course.md
      - Ghosts and multiples: notebooks/0_ghosts_and_multiples.md
      - Kiraz: notebooks/1_kiraz_cnn.md
      - Jun: notebooks/2_jun_dncnn.md
      - Durall: notebooks/3_durall_unet.md
      - Bao: notebooks/4_bao_unet.md
      - Jia: notebooks/5_jia_groundroll.md
      - Judging a reproduction: notebooks/6_judging_a_reproduction.md
  - Reference:
      - docs/python.md
      - docs/runs.md
      - docs/data.md
      - docs/modelling.md
      - docs/gpu.md
      - docs/weights.md
      - docs/performance.md
      - CHANGELOG.md
      - CONTRIBUTING.md
