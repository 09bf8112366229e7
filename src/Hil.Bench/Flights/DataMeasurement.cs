using System.Numerics;
using Hil.Association;
using Hil.Association.Rates;
using Hil.Bench.Soundings;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.LinearAlgebra;
using Hil.Core.Pilots;

namespace Hil.Bench.Flights;

/// <summary>What the serving APs captured under one decision at one moment.</summary>
internal sealed class DataMeasurement
{
    private readonly StreamLayout _streams;
    private readonly Decision _decision;
    private readonly Sounding?[] _soundings;
    private readonly Complex[]?[] _data;

    /// <param name="captures">By AP; null at one that is idle or has dropped out.</param>
    public DataMeasurement(IntervalPlanner planner, Decision decision, Capture?[] captures, TimeSpan time)
    {
        Sounding? SoundingOf(Capture? capture, int l) =>
            capture is null
                ? null
                : planner.Aps[l].Reader.ToSounding(capture.Chunk, time, planner.Aps[l].Surface.Response);
        _streams = new StreamLayout(planner.FlightPlan.Uavs);
        _decision = decision;
        _soundings = [.. captures.Select(SoundingOf)];
        _data = Array.ConvertAll(captures, capture => capture?.Data);
        Chunks = Array.ConvertAll(captures, capture => capture?.Chunk);
        Rates = Chunks.All(chunk => chunk?.HasPhase != false)
            ? UplinkRates.Of(_streams, decision.Serving, _soundings)
            : null;
    }

    /// <summary>By AP.</summary>
    public Chunk?[] Chunks { get; }

    /// <summary>Null when a serving receiver measures no phase.</summary>
    public double[]? Rates { get; }

    /// <summary>Each UAV's mean over the moments; null if any has no rates.</summary>
    public static double[]? MeanRates(IReadOnlyList<DataMeasurement> moments) =>
        moments.Count > 0 && moments.All(moment => moment.Rates is not null)
            ? UplinkRates.Mean([.. moments.Select(moment => moment.Rates!)])
            : null;

    /// <summary>
    /// The rms error of one UAV's combined symbols over the moments; null unless all its APs captured IQ.
    /// </summary>
    public static double? Evm(IReadOnlyList<DataMeasurement> moments, int uav, PilotFrame? frame)
    {
        var errors = moments.Select(moment => moment.MeanSquareError(uav, frame)).ToArray();
        return errors.Contains(null) ? null : Math.Sqrt(errors.Average() ?? 0);
    }

    private double? MeanSquareError(int uav, PilotFrame? frame)
    {
        var serving = _decision.Serving[uav];
        if (frame is null || serving.Count == 0 || serving.Any(l => _data[l] is null))
        {
            return null;
        }

        double ErrorOf(Complex[] symbols, int m)
        {
            ComplexSpans.AddScaled(symbols, -1, frame.DataSymbols(_streams.First[uav] + m));
            return ComplexSpans.Inner(symbols, symbols).Real / symbols.Length;
        }

        return new LmmseCombiner(_streams, uav, serving, _soundings).Combine(_data).Select(ErrorOf).Average();
    }
}
