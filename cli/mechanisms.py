from . import options


def mechanisms(as_json: options.Json = False, plugins: options.Plugins = None) -> None:
    """Which mechanisms and schedulers are there?"""
    from ..report.view_catalogue import catalogue, show_catalogue
    from .steps import deliver, load_plugins

    load_plugins(plugins)
    listing = catalogue()
    deliver(listing, as_json, lambda: show_catalogue(listing), None)
