using System.Numerics;
using System.Text.Json.Serialization;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using Hil.Core.Surfaces;
using static System.FormattableString;

namespace Hil.Calibration.Faults;

/// <summary>One fault of a measurement file, and how it is undone. A calibration file stores it.</summary>
internal sealed record FileCorrection(FileFault Fault)
{
    /// <summary>
    /// For <see cref="FileFault.OutOfStep"/>: from each of these readings on, a reading belongs to the pattern this
    /// many rows earlier.
    /// </summary>
    [JsonPropertyName("slips")]
    public RowShift[] Shifts { get; init; } = [];

    public static IndexedReading[] ApplyAll(IEnumerable<FileCorrection>? corrections, IndexedReading[] readings) =>
        (corrections ?? []).Aggregate(readings, (current, correction) => correction.Apply(current));

    /// <summary>The readings with the fault undone. One whose pattern is not in the file is left out.</summary>
    public IndexedReading[] Apply(IndexedReading[] readings)
    {
        if (Fault != FileFault.OutOfStep)
        {
            return Array.ConvertAll(readings, entry => entry with { Reading = Apply(entry.Reading) });
        }

        var realigned = new List<IndexedReading>();
        for (var i = 0; i < readings.Length; i++)
        {
            var patternRow = i - (Shifts.LastOrDefault(shift => shift.From <= i)?.Rows ?? 0);
            if (patternRow >= 0 && patternRow < readings.Length)
            {
                var reading = readings[patternRow].Reading with { Value = readings[i].Reading.Value };
                realigned.Add(readings[i] with { Reading = reading });
            }
        }

        return [.. realigned];
    }

    /// <summary>What was wrong, in words.</summary>
    /// <param name="readings">Those that this is applied to.</param>
    public string Describe(IndexedReading[] readings) =>
        Fault switch
        {
            FileFault.Conjugated => "The readings are complex conjugates: "
                + "they follow the opposite time convention, exp(-j omega t), or re and im are exchanged. "
                + "They were conjugated, so predictions follow exp(+j omega t), as a network analyser does.",
            FileFault.PhaseInRadians =>
                "The phases are in radians, although their column is named for degrees. They were read as radians.",
            FileFault.DecibelsHalved =>
                "The decibels are half of what they should be, as from 10 log10 of an amplitude. They were doubled.",
            FileFault.DecibelsDoubled =>
                "The decibels are twice what they should be, as from 20 log10 of a power. They were halved.",
            FileFault.MagnitudeNotInDecibels =>
                "The column of decibels holds linear magnitudes. They were read as such.",
            FileFault.AnglesInRadians => "The source's angles are in radians, "
                + "although their columns are named for degrees. They were read as radians.",
            FileFault.ThetaFromPlane => "Theta is measured from the surface's plane, like an elevation, "
                + "and not from its normal. It was taken from 90 degrees; predictions need theta from the normal.",
            FileFault.ThetaAndPhiExchanged =>
                "The columns of theta and phi are exchanged. They were read the other way round.",
            FileFault.AzimuthAndElevation => "The columns of theta and phi hold azimuth and elevation, "
                + "and were read so; name them azimuth_deg and elevation_deg.",
            _ => DescribeShifts(readings),
        };

    private static string Describe(RowShift shift, IndexedReading[] readings)
    {
        var start = Invariant($"from about reading {readings[shift.From].Index + 1} on");
        if (shift.Rows == 0)
        {
            return $"{start}, each is in step again";
        }

        var distance = Math.Abs(shift.Rows);
        var rows = distance == 1 ? "row" : "rows";
        var side = shift.Rows > 0 ? "earlier" : "later";
        return Invariant($"{start}, each belongs to the pattern {distance} {rows} {side}");
    }

    private string DescribeShifts(IndexedReading[] readings)
    {
        const int MostNamed = 4;
        var named = string.Join("; ", Shifts.Take(MostNamed).Select(shift => Describe(shift, readings)));
        var more = Shifts.Length > MostNamed ? ", and so on" : "";
        var lostCount = readings.Length - Apply(readings).Length;
        var lost = lostCount > 0 ? Invariant($", which left {lostCount} without a pattern") : "";
        return $"The readings are out of step with their patterns: {named}{more}. They were realigned{lost}. "
            + "Look for a stale buffer, a missed trigger or a lost row.";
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

    /// <summary>From the reading <c>From</c> on, each belongs to the pattern <c>Rows</c> rows earlier.</summary>
    internal sealed record RowShift(int From, int Rows);
}
