using System.Numerics;
using Hil.Core.Kernels;

namespace Hil.Calibration.Measurements;

/// <summary>Decibels that stay finite at zero, since neither CSV nor JSON has a portable infinity.</summary>
internal static class Decibels
{
    public static double OfPower(double power) => 10 * Math.Log10(Math.Max(power, 1e-40));

    public static double OfAmplitude(Complex amplitude) => OfPower(amplitude.Power());

    public static double ToPower(double decibels) => Math.Pow(10, decibels / 10);
}
