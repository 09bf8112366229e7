using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using MathNet.Numerics.Statistics;
using UnitsNet;

namespace Hil.Calibration.Plans;

/// <summary>Brings every block to the gain and phase of the first block at its direction and frequency.</summary>
internal static class DriftCorrection
{
    public static MeasurementSet Apply(
        IReadOnlyList<(PlanBlock Block, IReadOnlyList<Complex> Readings)> blocks,
        Coherence receiver
    )
    {
        if (blocks.Any(b => b.Readings.Count != b.Block.Patterns.Count))
        {
            throw new ArgumentException("Each block needs one reading for each of its patterns.", nameof(blocks));
        }

        var hasPhase = receiver != Coherence.PowerOnly;
        var values = blocks.Select(b => b.Readings.Select(z => hasPhase ? z : z.Magnitude).ToArray()).ToArray();
        var trends = blocks.Select((b, i) => ReferenceTrend.Through(b.Block, values[i])).ToArray();
        var noise = trends.OfType<ReferenceTrend>().Select(trend => trend.Scatter).DefaultIfEmpty().Median();
        var anchors = new Dictionary<(Direction, Frequency), (ReferenceTrend Trend, int Block)>();
        var readings = new List<Reading>();
        foreach (var (index, (block, _)) in blocks.Index())
        {
            var places = Enumerable
                .Range(0, block.Patterns.Count)
                .Except(block.References)
                .Where(place => Complex.IsFinite(values[index][place]))
                .ToArray();
            var offset = Complex.Zero;
            var slope = Complex.Zero;
            var centre = 0.0;
            var group = index;
            if (trends[index]?.WithoutGlitch(noise) is { } trend)
            {
                slope = Shrink(trend.Slope, trend.SlopeVariance(noise));
                centre = trend.Centre;
                // A reference that fell into a null would add more noise than it takes out drift.
                if (
                    trend.Power * block.References.Count
                    > places.Select(place => Math.Pow(values[index][place].Magnitude, 2)).DefaultIfEmpty().Median()
                )
                {
                    anchors.TryAdd((block.Direction, block.Frequency), (trend, index));
                    (var anchor, group) = anchors[(block.Direction, block.Frequency)];
                    var change = Complex.Log(Complex.Exp(trend.Level - anchor.Level));
                    offset = Shrink(change, trend.LevelVariance(noise) + anchor.LevelVariance(noise));
                }
            }

            readings.AddRange(
                places.Select(place => new Reading(
                    block.Patterns[place],
                    block.Direction,
                    values[index][place] / Complex.Exp(offset + (slope * (place - centre)))
                )
                {
                    Frequency = block.Frequency,
                    PhaseGroup = receiver == Coherence.WithinCapture ? group : 0,
                })
            );
        }

        return new MeasurementSet(readings, hasPhase)
        {
            RepeatNoise = trends.Any(trend => trend is not null) ? noise : null,
        };
    }

    // A change no larger than the references' own noise is left alone, so that a steady bench loses nothing.
    private static Complex Shrink(Complex change, double variance)
    {
        double Part(double x) => x * x > variance ? x - (variance / x) : 0;
        return new Complex(Part(change.Real), Part(change.Imaginary));
    }
}
