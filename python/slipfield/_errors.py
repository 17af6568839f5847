"""What the package raises."""


class SlipfieldError(RuntimeError):
    """The work failed; the message names the cause."""


class BadInputError(SlipfieldError, ValueError):
    """The study, an argument or an input file is at fault."""
