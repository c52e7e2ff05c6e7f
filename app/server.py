"""Serve the explorer to this machine alone."""

import importlib
import os
from pathlib import Path

from streamlit import config, net_util
from streamlit.web import bootstrap

LOOPBACK = "127.0.0.1"
OPTIONS = {
    "server.address": LOOPBACK,
    # A page elsewhere cannot reach the explorer by pointing its own name at this address.
    "server.allowedHosts": [LOOPBACK, "localhost"],
    "server.headless": True,
    "server.showEmailPrompt": False,
    "server.fileWatcherType": "none",
    "server.enableAgentApi": False,
    "browser.gatherUsageStats": False,
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    "client.toolbarMode": "viewer",
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    # The tables' own export does not stop text from becoming a formula; our downloads do.
    "client.disableDataExport": True,
    "theme.baseFontSize": 15,
    "theme.headingFontSizes": ["2.1rem", "1.6rem", "1.25rem"],
    "theme.light.primaryColor": "#0072B2",
    "theme.light.secondaryBackgroundColor": "#F1F4F7",
    "theme.light.grayTextColor": "#5F6874",
    "theme.dark.grayTextColor": "#A9B1BC",
    "theme.grayColor": "#8A9099",
    "theme.dark.primaryColor": "#3C9BD6",
}


def serve(warehouse: Path, port: int) -> None:
    """Run until interrupted."""
    os.environ["UNDERCOUNT_WAREHOUSE"] = str(warehouse.absolute())
    # Streamlit has no options for these. The user's settings for their own apps could bind another address
    # or fetch a font, and a request from a foreign origin would make it ask the internet for our address.
    config.get_config_files = lambda file_name: []
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    options = OPTIONS | {"server.port": port}
    bootstrap.load_config_options(options)
    # The first page would otherwise wait for these.
    for library in ("pandas", "pyarrow"):
        importlib.import_module(library)
    bootstrap.run(str(Path(__file__).with_name("main.py")), False, [], options)
