"""The players' colours."""

from ..tiles import Colour

_COLOURS = bytes.fromhex(
    "ff0303 0042ff 1be7ba 550081 fffc00 ff8a0d 21c000 e45cb0 959697 7ebff1 106246 4e2a04 "
    "9b0000 0000c3 00eaff be00fe ebcd87 f8a48b bfff80 dcb9eb 282828 ebf0ff 00781e a46f33"
)
_NEUTRAL = (46, 45, 46)


def player_colour(player: int | None) -> Colour:
    """Players count from 0. Those after the last are neutral, as is None."""
    if player is None or player < 0:
        return _NEUTRAL
    return tuple(_COLOURS[3 * player : 3 * player + 3]) or _NEUTRAL
