using System.Numerics;
using Hil.Calibration.Gating;
using Hil.Core.Input;
using static System.FormattableString;

namespace Hil.Calibration.Touchstone;

/// <summary>
/// One time gate for all the sweep files that a measurement list names, so that they share its centre.
/// </summary>
internal sealed class ListTimeGate
{
    private readonly TimeGate _gate;
    private readonly EvenSweep _sweep;
    private readonly GateFilter _filter;

    /// <summary>
    /// Reads every file once to place the gate, and keeps none, so that a long list needs no more memory.
    /// </summary>
    public ListTimeGate(
        TimeGate gate,
        IReadOnlyList<string> paths,
        ListedSweeps files,
        CancellationToken cancellationToken
    )
    {
        _gate = gate;
        var hertz = files.Read(paths[0]).Frequencies.Select(frequency => frequency.Hertz).ToArray();
        try
        {
            _sweep = EvenSweep.Of(hertz);
        }
        catch (InputException refusal)
        {
            throw new InputException($"{paths[0]}: {refusal.Message}", refusal);
        }

        Complex[] Read(string path)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var trace = files.Read(path);
            RequireSameSweep(trace, path);
            return trace.Values;
        }

        _filter = gate.For(hertz, paths.Distinct().Select(Read));
    }

    public IReadOnlyList<string> Warnings => _filter.Warnings;

    /// <summary>The gate as it was asked for, which can be given again, and where it came to lie.</summary>
    public Dictionary<string, string> Conditions =>
        new() { ["gate"] = _gate.ToString(), ["gate_centre"] = EvenSweep.Nanoseconds(_filter.CentreSeconds) };

    public string Note =>
        "the sweeps are time-gated "
        + $"to {EvenSweep.Nanoseconds(_gate.WidthSeconds)} around {EvenSweep.Nanoseconds(_filter.CentreSeconds)}.";

    public Complex Apply(ListedTrace trace, int point) => _filter.Apply(trace.Values, _sweep.HertzAt(point));

    private void RequireSameSweep(ListedTrace trace, string path)
    {
        var frequencies = trace.Frequencies;
        var isOnSweep = frequencies.Index().All(point => _sweep.IsAt(point.Index, point.Item.Hertz));
        if (frequencies.Count != _sweep.Points || !isOnSweep)
        {
            throw new InputException(
                Invariant($"{path}: its {frequencies.Count} points are not the first file's {_sweep.Points} ")
                    + Invariant($"from {_sweep.Describe()}; a time gate needs the same sweep in every file.")
            );
        }
    }
}
