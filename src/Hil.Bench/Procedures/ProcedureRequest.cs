using Hil.Bench.Files;
using Hil.Bench.Measuring;
using Hil.Bench.Running;
using Hil.Bench.Stations;
using Hil.Bench.Store;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Core.Surfaces;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Bench.Procedures;

/// <summary>
/// What a <see cref="SurfaceProcedure"/> was asked to do, and what the bench allows. Nothing here touches a device.
/// </summary>
public sealed class ProcedureRequest
{
    private Direction? _onlyDirection;

    internal ProcedureRequest(BenchSession session, RunStore store, RunSettings settings)
    {
        Bench = session.Bench;
        Station = session.StationOf(settings.Aps is [var ap] ? ap : 0);
        Store = store;
        Gate = GateSettings.Of(Bench, settings.Gate);
        Options = new ProcedureOptions(settings.Options);
        Patterns = settings.Patterns ?? [];
        Station.Ports.RequireCalibrationPort();
        Gate?.Require(Bench, Station, []);
    }

    /// <summary>The nominal surface, as the bench file describes it.</summary>
    public Surface Surface => Station.Spec.Surface;

    /// <summary>The highest level that the bias limit allows.</summary>
    public int HighestLevel => Station.Controller.Capabilities.HighestLevel;

    /// <summary>Whether the phases of all readings can be compared, as on a network analyser.</summary>
    public bool HasPhase => Station.Receiver.Capabilities.Coherence == Coherence.Throughout;

    /// <summary>The values of <see cref="Procedure.Options"/>.</summary>
    public ProcedureOptions Options { get; }

    /// <summary>The user's patterns, read afresh each time.</summary>
    public IEnumerable<PatternBatch> Patterns { get; }

    internal Station Station { get; }

    internal RunStore Store { get; }

    internal GateSettings? Gate { get; }

    internal BenchFile Bench { get; }

    /// <summary>The lowest and the highest frequency of all batches so far; empty before the first.</summary>
    internal IReadOnlyList<Frequency> FrequencyExtremes { get; private set; } = [];

    /// <summary>
    /// Refuses a level, a direction, a frequency or a port that the devices or the limits do not allow.
    /// </summary>
    /// <exception cref="InputException">It names the device, the value and what is allowed.</exception>
    public void Require(PatternBatch batch)
    {
        foreach (var pattern in batch.Patterns)
        {
            Station.Controller.Capabilities.Check(Station.Controller.Name, pattern);
        }

        RequireDirection(batch.Direction ?? Bench.RestingDirection(Station.Spec));
        RequireFrequencies(batch.Frequencies is [] ? [Surface.Frequency] : batch.Frequencies);
        if (batch.Port is { } port && !(port >= 0 && port < Station.Switch?.PortCount))
        {
            var has = Station.Switch is { } rfSwitch
                ? Invariant($"its switch has ports 0 to {rfSwitch.PortCount - 1}")
                : "it has no switch";
            throw new InputException(Invariant($"{Station.Spec.Name}: port {port} is needed, and {has}."));
        }
    }

    private void RequireDirection(Direction direction)
    {
        Station.Positioner.RequireReach([direction]);
        _onlyDirection ??= direction;
        if (Station.Turntable is null && !_onlyDirection.Equals(direction))
        {
            throw new InputException(
                $"{Station.Spec.Name} has no turntable, and several directions were asked for; "
                    + "give theta and phi of the one in which its source stands."
            );
        }
    }

    private void RequireFrequencies(IReadOnlyList<Frequency> frequencies)
    {
        Frequency[] all = [.. frequencies, .. FrequencyExtremes];
        FrequencyExtremes = [all.Min(), all.Max()];
        if (!Station.Tone.IsControllable && FrequencyExtremes[0] < FrequencyExtremes[1])
        {
            throw new InputException(
                $"{Station.Spec.Name} has no source that can be tuned, and several frequencies were asked for; "
                    + "name one in [devices]."
            );
        }

        foreach (var end in FrequencyExtremes)
        {
            Bench.Limits.RequireInBand(Station.Spec.Name, end.Hertz);
        }

        Gate?.Require(Bench, Station, FrequencyExtremes);
    }
}
