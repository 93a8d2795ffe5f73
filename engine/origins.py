"""Where a number comes from."""

from enum import StrEnum


class Origin(StrEnum):
    PUBLISHED = "published"
    CORRECTED = "corrected"  # a misprint, mended for a stated reason
    ASSUMED = "assumed"  # the paper does not give it
    RECONSTRUCTED = "reconstructed"  # calibrated by a script in this project to published results
    SYNTHETIC = "synthetic"  # a series that this project generates
    FITTED = "fitted"  # estimated here from a series
    USER = "user"  # typed or uploaded by the user
