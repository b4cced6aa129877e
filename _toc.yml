format: jb-book
root: book/index
parts:
  - caption: Before the papers
    chapters:
      - file: book/primer
  - caption: The papers
    chapters:
      - file: book/farhan
      - file: book/balasim
      - file: book/stage-prey
      - file: book/liu-wang
      - file: book/paparao
  - caption: The findings
    chapters:
      - file: book/errata
      - file: book/lessons
      - file: book/methods
      - file: book/glossary
  - caption: Your own paper
    chapters:
      - file: book/tutorial
      - file: book/theorems
      - file: book/model-files
      - file: book/api
      - file: book/references
