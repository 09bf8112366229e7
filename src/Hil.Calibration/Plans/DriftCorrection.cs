using System.Numerics;
using Hil.Calibration.Measurements;
using Hil.Core.Channels;
using Hil.Core.Surfaces;
using MathNet.Numerics.Statistics;
using UnitsNet;

namespace Hil.Calibration.Plans;

/// <summary>
/// Takes drift out of a calibration's readings. A line through each block's reference readings gives its gain and phase
/// against time, and the block is brought to those of the first block at its direction and frequency.
/// </summary>
internal static class DriftCorrection
{
    /// <summary>The corrected readings, without the references and without any that are not finite.</summary>
    public static MeasurementSet Apply(
        IReadOnlyList<(PlanBlock Block, IReadOnlyList<Complex> Readings)> blocks,
        Coherence receiver
    )
    {
        if (blocks.Any(measured => measured.Readings.Count != measured.Block.Patterns.Count))
        {
            throw new ArgumentException("Each block needs one reading for each of its patterns.", nameof(blocks));
        }

        var hasPhase = receiver != Coherence.PowerOnly;
        var values = blocks
            .Select(measured => measured.Readings.Select(z => hasPhase ? z : z.Magnitude).ToArray())
            .ToArray();
        var trends = blocks.Select((measured, i) => ReferenceTrend.Through(measured.Block, values[i])).ToArray();
        var noise = trends.OfType<ReferenceTrend>().Select(trend => trend.Scatter).DefaultIfEmpty().Median();
        var anchors = new Dictionary<(Direction, Frequency), (ReferenceTrend Trend, int Block)>();
        var readings = new List<Reading>();
        foreach (var (index, (block, _)) in blocks.Index())
        {
            var blockValues = values[index];
            var positions = Enumerable
                .Range(0, block.Patterns.Count)
                .Except(block.References)
                .Where(position => Complex.IsFinite(blockValues[position]))
                .ToArray();
            var trend = trends[index]?.WithoutGlitch(noise);
            var slope = trend is null ? Complex.Zero : Shrink(trend.Slope, trend.SlopeVariance(noise));
            var centre = trend?.Centre ?? 0;
            var offset = Complex.Zero;
            var group = index;

            // A reference that fell into a null would add more noise than it takes out drift.
            var powers = positions.Select(position => Math.Pow(blockValues[position].Magnitude, 2));
            if (trend is not null && trend.Power * block.References.Count > powers.DefaultIfEmpty().Median())
            {
                anchors.TryAdd((block.Direction, block.Frequency), (trend, index));
                var anchor = anchors[(block.Direction, block.Frequency)];
                group = anchor.Block;

                // The logarithm of the exponential wraps the phase to within half a turn.
                var change = Complex.Log(Complex.Exp(trend.Level - anchor.Trend.Level));
                offset = Shrink(change, trend.LevelVariance(noise) + anchor.Trend.LevelVariance(noise));
            }

            foreach (var position in positions)
            {
                var corrected = blockValues[position] / Complex.Exp(offset + (slope * (position - centre)));
                var reading = new Reading(block.Patterns[position], block.Direction, corrected)
                {
                    Frequency = block.Frequency,
                    PhaseGroup = receiver == Coherence.WithinCapture ? group : 0,
                };
                readings.Add(reading);
            }
        }

        var hasReferences = trends.Any(trend => trend is not null);
        return new MeasurementSet(readings, hasPhase) { RepeatNoise = hasReferences ? noise : null };
    }

    // The non-negative garrote, x max(0, 1 - variance / x^2), on the gain and on the phase. A change no larger than the
    // references' own noise is left alone, so that a steady bench loses nothing.
    private static Complex Shrink(Complex change, double variance)
    {
        double ShrinkPart(double x) => x * x > variance ? x - (variance / x) : 0;
        return new Complex(ShrinkPart(change.Real), ShrinkPart(change.Imaginary));
    }
}
