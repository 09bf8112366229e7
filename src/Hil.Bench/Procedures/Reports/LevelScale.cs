using System.Numerics;
using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Procedures.Measure;
using Hil.Bench.Store;
using Hil.Calibration.Measurements;
using Hil.Core.Kernels;
using UnitsNet;

namespace Hil.Bench.Procedures.Reports;

/// <summary>How a report shows readings in decibels.</summary>
/// <param name="Unit">
/// dBi after a reference horn. Otherwise dB for S21, or dBm or dBFS: levels on this bench, and no gains.
/// </param>
internal sealed record LevelScale(string Unit, HornReference? Reference)
{
    public string Title =>
        Reference is not null ? "gain (dBi)" : $"{(Unit == "dB" ? "S21" : "received power")} ({Unit})";

    public static LevelScale Of(StoredRun run, HornReference? reference = null)
    {
        if (reference is not null)
        {
            return new LevelScale("dBi", reference);
        }

        var first = MeasuredRows.ChunksOf(run).FirstOrDefault();
        if (first is null)
        {
            return new LevelScale("dB", null);
        }

        var units = new ReadingUnits(run, BenchFile.Of(run));
        return new LevelScale(units.IsTransmission(first) ? "dB" : units.PowerUnitOf(first.Key.Ap), null);
    }

    /// <summary>A power in the scale's own reference, still linear.</summary>
    public double Power(Complex reading, Frequency? frequency) =>
        reading.Power()
        * (Reference is not null && frequency is { } known ? Decibels.ToPower(Reference.OffsetDb(known.Hertz)) : 1);

    public double Level(Complex reading, Frequency? frequency) => Decibels.OfPower(Power(reading, frequency));
}
