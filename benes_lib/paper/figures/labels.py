"""What every figure says about itself."""

from matplotlib.figure import Figure


def headline(figure: Figure, text: str) -> None:
    """State the equations and parameters across the top of a figure."""
    figure.suptitle(text, fontsize=9, x=0.01, ha="left")


def scientific(value: float) -> str:
    """Write a number for use inside maths, such as 5 times 10 to the -4."""
    if value == 0 or value >= 0.01:
        return f"{value:g}"
    mantissa, exponent = f"{value:.5e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}\times"
    return f"{factor}10^{{{int(exponent)}}}"
