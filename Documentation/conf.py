# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
"""For "make htmldocs", which sets KSRC to a kernel's source tree."""

import os
import sys

ksrc = os.environ["KSRC"]
sys.path.append(os.path.join(ksrc, "Documentation", "sphinx"))

project = "chtable"
extensions = ["kerneldoc"]
kerneldoc_bin = os.path.join(ksrc, "scripts", "kernel-doc")
kerneldoc_srctree = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
primary_domain = "c"
highlight_language = "none"
html_show_copyright = False
html_theme_options = {"page_width": "75em"}
