from . import options


def mechanisms(as_json: options.Json = False, plugins: options.Plugins = None) -> None:
    """Which mechanisms and schedulers are there?"""
    from ..report.view_catalogue import catalogue, show_catalogue
    from ..scenarios import load_plugin
    from .steps import deliver

    for plugin in plugins or ():
        load_plugin(plugin)
    listing = catalogue()
    deliver(listing, as_json, lambda: show_catalogue(listing), None)
