namespace Hil.Drivers.Scpi;

/// <summary>
/// How far a setting that is read back may be from the one that was sent, since instruments round. The figures were
/// chosen by judgement.
/// </summary>
internal static class ReadBackTolerance
{
    /// <summary>Of a source's power, in dB.</summary>
    public const double PowerDb = 0.05;

    /// <summary>Of a frequency, in hertz: one hertz and a part in a billion.</summary>
    public static double Frequency(double hertz) => 1 + (hertz * 1e-9);
}
