using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Faults;

/// <summary>One fault of a file, and how it is undone.</summary>
internal sealed record Correction(FileFault Fault)
{
    /// <summary>
    /// For <see cref="FileFault.OutOfStep"/>: from each of these readings on, a reading belongs to the pattern this
    /// many rows earlier.
    /// </summary>
    public Slip[] Slips { get; init; } = [];

    public static PlacedReading[] ApplyAll(IEnumerable<Correction>? corrections, PlacedReading[] readings) =>
        (corrections ?? []).Aggregate(readings, (current, correction) => correction.Apply(current));

    /// <summary>A reading whose pattern is not in the file is left out.</summary>
    public PlacedReading[] Apply(PlacedReading[] readings)
    {
        if (Fault != FileFault.OutOfStep)
        {
            return Array.ConvertAll(readings, entry => entry with { Reading = Apply(entry.Reading) });
        }

        return
        [
            .. from i in Enumerable.Range(0, readings.Length)
            let own = i - (Slips.LastOrDefault(slip => slip.From <= i)?.Rows ?? 0)
            where own >= 0 && own < readings.Length
            select readings[i] with
            {
                Reading = readings[own].Reading with { Value = readings[i].Reading.Value },
            },
        ];
    }

    /// <summary>What was wrong, in words.</summary>
    /// <param name="readings">Those that this is applied to.</param>
    public string Describe(PlacedReading[] readings) =>
        Fault switch
        {
            FileFault.Conjugated => "The readings are complex conjugates: they follow the opposite "
                + "time convention, exp(-j omega t), or re and im are exchanged. "
                + "They were conjugated, so predictions follow exp(+j omega t), as a network analyser does.",
            FileFault.PhaseInRadians =>
                "The phases are in radians, although their column is named for degrees. They were read as radians.",
            FileFault.DecibelsHalved =>
                "The decibels are half of what they should be, as from 10 log10 of an amplitude. They were doubled.",
            FileFault.DecibelsDoubled =>
                "The decibels are twice what they should be, as from 20 log10 of a power. They were halved.",
            FileFault.MagnitudeNotInDecibels =>
                "The column of decibels holds linear magnitudes. They were read as such.",
            FileFault.AnglesInRadians => "The source's angles are in radians, although their "
                + "columns are named for degrees. They were read as radians.",
            FileFault.ThetaFromPlane => "Theta is measured from the surface's plane, like an elevation, and not from "
                + "its normal. It was taken from 90 degrees; predictions need theta from the normal.",
            FileFault.ThetaAndPhiExchanged =>
                "The columns of theta and phi are exchanged. They were read the other way round.",
            FileFault.AzimuthAndElevation => "The columns of theta and phi hold azimuth and elevation, "
                + "and were read so; name them azimuth_deg and elevation_deg.",
            _ => DescribeSlips(readings),
        };

    private string DescribeSlips(PlacedReading[] readings)
    {
        const int MostNamed = 4;
        string Stretch(Slip slip) =>
            Invariant($"from about reading {readings[slip.From].Place + 1} on, each ")
            + (
                slip.Rows == 0
                    ? "is in step again"
                    : Invariant($"belongs to the pattern {Math.Abs(slip.Rows)} ")
                        + Invariant(
                            $"row{(Math.Abs(slip.Rows) == 1 ? "" : "s")} {(slip.Rows > 0 ? "earlier" : "later")}"
                        )
            );
        var stretches =
            string.Join("; ", Slips.Take(MostNamed).Select(Stretch)) + (Slips.Length > MostNamed ? ", and so on" : "");
        var lost = readings.Length - Apply(readings).Length;
        return $"The readings are out of step with their patterns: {stretches}. They were realigned"
            + (lost > 0 ? Invariant($", which left {lost} without a pattern.") : ".")
            + " Look for a stale buffer, a missed trigger or a lost row.";
    }

    private Reading Apply(Reading reading)
    {
        var value = reading.Value;
        var theta = reading.Direction.Theta.Degrees;
        var phi = reading.Direction.Phi.Degrees;
        return Fault switch
        {
            FileFault.Conjugated => reading with { Value = Complex.Conjugate(value) },
            FileFault.PhaseInRadians => reading with
            {
                Value = Complex.FromPolarCoordinates(value.Magnitude, double.RadiansToDegrees(value.Phase)),
            },
            FileFault.DecibelsHalved => reading with { Value = value * value.Magnitude },
            FileFault.DecibelsDoubled => reading with { Value = ComplexMath.Unit(value) * Math.Sqrt(value.Magnitude) },
            FileFault.MagnitudeNotInDecibels => reading with
            {
                Value = ComplexMath.Unit(value) * Decibels.OfAmplitude(value),
            },
            FileFault.AnglesInRadians => reading with
            {
                Direction = Direction.FromDegrees(double.RadiansToDegrees(theta), double.RadiansToDegrees(phi)),
            },
            FileFault.ThetaFromPlane => reading with { Direction = Direction.FromDegrees(90 - theta, phi) },
            FileFault.ThetaAndPhiExchanged => reading with { Direction = Direction.FromDegrees(phi, theta) },
            _ => reading with { Direction = Direction.FromAzimuthElevation(theta, phi) },
        };
    }

    internal sealed record Slip(int From, int Rows);
}
