"""The words for a board that cannot be used."""

import aioesphomeapi as api

from charpanel.esphome.config import KEY_PLACE, BoardConfig


class BoardError(Exception):
    """The board cannot be used. `status` is the word for that in `health`.

    It is no OSError, which the drivers would take for a chip that does not answer.
    """

    def __init__(self, board: BoardConfig, status: str, text: str) -> None:
        super().__init__(f"The board {board} {text}")
        self.status = status


def away(board: BoardConfig) -> BoardError:
    """It cannot be reached."""
    return BoardError(board, "away", "is offline: check its power and Wi-Fi, and esphome.host")


def not_found(board: BoardConfig) -> BoardError:
    """Its name has no address. A board answers for its own `.local` name, so it may be offline."""
    cure = "check its power and Wi-Fi, or give its IP address as esphome.host"
    return BoardError(board, "away", f"is offline, or its name is not found: {cure}")


def explain(error: BaseException, board: BoardConfig) -> BoardError:
    """A failure of aioesphomeapi in words of our own, as its texts may hold the key."""
    where = f"the one {KEY_PLACE}"
    match error:
        case api.RequiresEncryptionAPIError():
            return BoardError(board, "wrong_key", f"needs a key: set esphome.key to {where}")
        case api.EncryptionPlaintextAPIError():
            return BoardError(board, "wrong_key", "has no encryption: remove esphome.key")
        case api.InvalidEncryptionKeyAPIError():
            return BoardError(board, "wrong_key", f"refuses the key: set esphome.key to {where}")
        case api.InvalidAuthAPIError():
            return BoardError(board, "wrong_key", "wants a password: update its ESPHome")
        case api.ResolveAPIError():
            return not_found(board)
    return away(board)
