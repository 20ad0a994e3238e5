site_name: arg-simcheck
site_description: When can the true genealogy of a sample be recovered from its mutations?
site_dir: build/manual
strict: true
use_directory_urls: false # so that the built pages open from disk, with no server
exclude_docs: tools/

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

nav:
  - Home: index.md
  - quickstart.md
  - Tutorials:
      - study.md
      - scoring.md
      - tutorial.md
      - moves.md
  - How to:
      - survey.md
      - chromosomes.md
      - units.md
      - populations.md
      - estimate.md
      - long-runs.md
      - outside-galled.md
      - four-gamete.md
      - audit.md
      - inferred.md
      - parsimony.md
      - validate.md
      - own-code.md
      - ci.md
      - python.md
  - The model and derivations:
      - model.md
      - recursions.md
      - statistics.md
      - paper.md
  - Reference:
      - commands.md
      - api.md
      - sequences.md
      - formats.md
      - performance.md
      - architecture.md
