site_name: Midgrey
site_description: Subjective video quality tests in the lab
site_dir: build/manual

# The pages must open from a folder, in a lab with no internet.
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
plugins: []  # the search needs a web server

# With --strict, each of these warnings fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Getting started:
      - Installing: install.md
      - Tutorial: tutorial.md
      - The console: console.md
      - Choosing a method: choosing.md
      - Glossary: glossary.md
  - How-to:
      - The day of a test: checklist.md
      - Symptoms and cures: troubleshooting.md
      - Clips: clips.md
      - Material: material.md
      - The room: room.md
      - Calibration: calibration.md
      - HDR: hdr.md
      - Sound: sound.md
      - Phones: phones.md
      - Sliders: sliders.md
      - Tone sliders and tapes: tone.md
      - Paper: paper.md
      - Acuity: acuity.md
      - Consent and questionnaires: forms.md
      - Sessions: sessions.md
      - Absences and mistakes: attendance.md
      - Safekeeping: safekeeping.md
      - Analysis: analysis.md
      - Comparing encoders: encoders.md
      - Objective models: models.md
  - Reference:
      - Commands: commands.md
      - Settings: settings.md
      - Wrong pictures: pictures.md
      - Files: files.md
      - Tables: tables.md
      - Vote files: vote-files.md
      - Python API: api.md
      - Limits: limits.md
  - Background:
      - Test plans: methods.md
      - Performance: performance.md
      - Architecture: architecture.md
