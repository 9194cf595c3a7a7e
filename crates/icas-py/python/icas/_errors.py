"""The exceptions. Each message is one line: the file, the fault and what to do."""


class Error(Exception):
    """Any failure of icas. After one, nothing has been written for that input."""


class InputError(Error):
    """An input is missing or damaged, or is not of a form that can be used."""


class ProfileError(InputError):
    """The embedded or given source profile is damaged, or does not suit the pixels."""


class OptionError(Error, ValueError):
    """A setting is unknown or out of range, or names a press or file that cannot be used."""


class OutputError(Error, OSError):
    """An output could not be written."""


class ExistsError(OutputError, FileExistsError):
    """An output's name is taken, and `force=True` was not given."""


class ShapeError(Error, ValueError):
    """An array has the wrong shape."""


class SampleError(Error, TypeError):
    """An array has the wrong type of sample, or is no array at all."""


class IcasWarning(UserWarning):
    """A notice from a call that returns only an array or a list, and so has no place for it."""
