"""The exceptions that a user's mistake raises."""


class MtplugError(Exception):
    """Base of every error that mtplug raises on purpose."""


class InputError(MtplugError, ValueError):
    """Text or a file that cannot be used. The message names the file and, if it can, the line."""


class ModelError(MtplugError):
    """A model folder that is missing, damaged, too new, or lacks the part that is needed."""


class UsageError(MtplugError, ValueError):
    """A setting out of range, or arguments that do not go together."""
