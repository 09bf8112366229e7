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
        Sounding? SoundingOf(Capture? capture, int ap) =>
            capture is null
                ? null
                : planner.Aps[ap].Reader.ToSounding(capture.Chunk, time, planner.Aps[ap].Surface.Response);
        _streams = new StreamLayout(planner.FlightPlan.Uavs);
        _decision = decision;
        _soundings = [.. captures.Select(SoundingOf)];
        _data = Array.ConvertAll(captures, capture => capture?.Data);
        Chunks = Array.ConvertAll(captures, capture => capture?.Chunk);
        var allHavePhase = Chunks.All(chunk => chunk is null || chunk.HasPhase);
        Rates = allHavePhase ? UplinkRates.Of(_streams, decision.Serving, _soundings) : null;
    }

    /// <summary>By AP.</summary>
    public Chunk?[] Chunks { get; }

    /// <summary>Each UAV's rate in bit/s/Hz; null when a serving receiver measures no phase.</summary>
    public double[]? Rates { get; }

    /// <summary>Each UAV's mean over the moments; null if any has no rates.</summary>
    public static double[]? MeanRates(IReadOnlyList<DataMeasurement> moments) =>
        moments.Count > 0 && moments.All(moment => moment.Rates is not null)
            ? UplinkRates.Mean([.. moments.Select(moment => moment.Rates!)])
            : null;

    /// <summary>
    /// One UAV's error vector magnitude: the root of the mean of |combined - sent|^2 over its symbols and the moments,
    /// for symbols of unit power. Null unless all its APs captured IQ.
    /// </summary>
    public static double? Evm(IReadOnlyList<DataMeasurement> moments, int uav, PilotFrame? frame)
    {
        var errors = moments.Select(moment => moment.MeanSquareError(uav, frame)).ToArray();
        return errors.Contains(null) ? null : Math.Sqrt(errors.Average() ?? 0);
    }

    private double? MeanSquareError(int uav, PilotFrame? frame)
    {
        var serving = _decision.Serving[uav];
        if (frame is null || serving.Count == 0 || serving.Any(ap => _data[ap] is null))
        {
            return null;
        }

        double ErrorOf(Complex[] symbols, int antenna)
        {
            ComplexSpans.AddScaled(symbols, -1, frame.DataSymbols(_streams.First[uav] + antenna));
            return ComplexSpans.Inner(symbols, symbols).Real / symbols.Length;
        }

        return new LmmseCombiner(_streams, uav, serving, _soundings).Combine(_data).Select(ErrorOf).Average();
    }
}
