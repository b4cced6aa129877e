"""An explorer in a live notebook: the page's own controls, with a state that the kernel shares."""

import anywidget
import traitlets

from foodweb.explorer._scripts import STYLE_SHEET, WIDGET_SCRIPT


class ExplorerWidget(anywidget.AnyWidget):
    """`state` is the record of state.js. A field that it lacks has its opening value."""

    _esm = WIDGET_SCRIPT
    _css = STYLE_SHEET
    spec = traitlets.Dict().tag(sync=True)
    state = traitlets.Dict().tag(sync=True)
