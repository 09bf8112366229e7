namespace Hil.Core.Input;

/// <summary>Detects a range that was written in MATLAB's order, FROM:STEP:TO, where FROM:TO:STEP is expected.</summary>
internal static class RangeOrder
{
    /// <summary>
    /// Whether the range overshoots its end at the first step, or misses it where MATLAB's reading would not.
    /// </summary>
    public static bool IsMatlabs(params double[] parts)
    {
        static bool IsWhole(double steps) => steps > 0.5 && Math.Abs(steps - Math.Round(steps)) < 1e-6;
        if (parts is not [var from, var second, var third] || from == second)
        {
            return false;
        }

        var steps = Math.Abs((second - from) / third);
        var matlabSteps = (third - from) / second;
        return !IsWhole(steps) && (steps < 1 || IsWhole(matlabSteps));
    }
}
