# A thin layer over requirements.txt, which holds the pins. CI does not solve this file.
name: fishlib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
