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
        Unit switch
        {
            "dBi" => "gain (dBi)",
            "dB" => "S21 (dB)",
            _ => $"received power ({Unit})",
        };

    /// <summary>
    /// The axis title of a radiation pattern, whose levels have <see cref="PlotOffsetDb"/> taken off.
    /// </summary>
    public string GainTitle => Reference is null ? "relative gain (dB)" : "gain (dBi)";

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

    /// <summary>The reading's power as a linear ratio: the gain over isotropic if there is a reference horn.</summary>
    public double Power(Complex reading, Frequency? frequency) =>
        reading.Power()
        * (Reference is not null && frequency is { } known ? Decibels.ToPower(Reference.OffsetDb(known.Hertz)) : 1);

    /// <summary>What is taken off the levels of a radiation pattern: its peak, unless they are gains in dBi.</summary>
    public double PlotOffsetDb(double peakDb) => Reference is null ? peakDb : 0;

    /// <summary>The reading in <see cref="Unit"/>.</summary>
    public double Level(Complex reading, Frequency? frequency) => Decibels.OfPower(Power(reading, frequency));
}
