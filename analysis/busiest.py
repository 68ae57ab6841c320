"""The fullest day of a game. A log may know more users than the fleet holds at once."""

from ..mechanisms import Game


def busiest_day(game: Game) -> Game:
    """All users; or as many as fit, the enforcers first; or with sizes a log's fullest period."""
    users = game.users
    if game.history and not game.alike:
        came = max(game.history, key=lambda period: sum(users[user].size for user in period))
        return game.among(sorted(came))
    enforcers_first = sorted(range(len(users)), key=lambda user: not users[user].enforcer)
    return game.among(sorted(enforcers_first[: game.most_load]))
