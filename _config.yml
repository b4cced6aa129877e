title: Five predator–prey papers, checked
author: the foodweb contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", "_build", "dist", "docs", "node_modules", "tests"]

# With the address of the book's repository here, the pages link to it, and each card offers
# "Dispute this verdict".
repository:
  url: ""

execute:
  # `foodweb book` executes the chapters itself, side by side, and turns this off.
  execute_notebooks: force
  timeout: 600

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [dollarmath, colon_fence]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.githubpages
    - sphinx.ext.napoleon
    - foodweb.sphinxext
  config:
    nb_execution_raise_on_error: true
    # Explorers run from their HTML form, so the widget machinery is not loaded.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides:
      - [html, application/vnd.jupyter.widget-view+json, null]
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 6
    bibtex_default_style: plain
    toc_object_entries_show_parents: hide
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    default_role: code
    nitpick_ignore_regex: [["py:class", "(sympy|collections)\\..*"]]
    mathjax_path: mathjax/tex-chtml-full.js
    mathjax3_config:
      startup: {typeset: false}  # the site's script typesets a formula when the reader nears it
      tex:
        # Formulas may come from a reader's text, so `html` and `require` are not among these.
        packages: [base, action, ams, amscd, bbox, boldsymbol, braket, bussproofs, cancel, color,
                   configmacros, enclose, extpfeil, mhchem, newcommand, unicode, verb]
      options:
        menuOptions: {settings: {inTabOrder: false}}
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []
      home_page_in_toc: true
      use_download_button: true
      use_repository_button: false
