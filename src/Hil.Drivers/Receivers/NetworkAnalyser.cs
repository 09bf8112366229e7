using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>
/// A network analyser: one point for a reading, one externally triggered point for each pattern of a list, or a sweep.
/// </summary>
internal abstract class NetworkAnalyser(Connection connection, SafetyLimits limits)
    : ScpiReceiver(connection, limits),
        IListReceiverFamily,
        ISweepingReceiver
{
    private const int MaxPoints = 16_001;

    // The events show what has come and gone since the sweep began, and the condition what was there before it.
    private const string FlagQueries = "STAT:QUES:INT:HARD?;:STAT:QUES:INT:HARD:COND?";

    // 0 while it is set for single readings.
    private int _listPoints;

    // Null while it is set to a fixed frequency.
    private FrequencyGrid? _grid;

    public override ReceiverCapabilities Capabilities =>
        new(Coherence.Throughout, HasSource: true, CanFollowList: WhyNoLists is null);

    public abstract string? WhyNoLists { get; }

    protected abstract string Abort { get; }

    /// <summary>The sweep type that stays at one frequency.</summary>
    protected abstract string FixedType { get; }

    protected abstract string FreeTrigger { get; }

    protected abstract string PointTrigger { get; }

    protected abstract string Start { get; }

    protected abstract string DataQuery { get; }

    // No analyser measures a point in half the inverse of its bandwidth, so an earlier answer belongs to another
    // trigger.
    public ListPace PaceWith(ControllerCapabilities controller) =>
        new(
            new ListStepping(ByTimer: false, ControllerSetup.WholeMicroseconds(Math.Min(10, 0.5 / Tuning.Bandwidth))),
            controller.Ramp + controller.Settling + ReadingTime,
            MaxPoints
        );

    public Task ArmAsync(int count, ListPace pace, CancellationToken cancellationToken) =>
        MeasureAsync(
            "arming it for a list",
            () => TimeSpan.Zero,
            async (wire, token) =>
            {
                await FixFrequencyAsync(wire, token);
                _listPoints = count;
                await wire.SendAsync(Invariant($"{Abort};:SENS1:SWE:POIN {count};:{PointTrigger}"), token);
                await wire.SendAsync($"*CLS;:{Start};*OPC", token);
                return true;
            },
            cancellationToken
        );

    public Task<Complex[]?> CollectAsync(CancellationToken cancellationToken) =>
        CollectListAsync(
            () => Options.Timeout,
            async (wire, token) =>
                _listPoints > 0 && await wire.FinishesAsync(Options.Timeout, token)
                    ? Finite(await FetchAsync(wire, _listPoints, token))
                    : null,
            cancellationToken
        );

    public Task<Complex[]> SweepAsync(FrequencyGrid grid, CancellationToken cancellationToken)
    {
        RequireInBand(grid);
        return MeasureAsync(
            "sweeping the frequency",
            () => 2 * grid.Points * ReadingTime,
            async (wire, token) =>
            {
                if (grid != _grid)
                {
                    await SetSweepAsync(wire, grid, token);
                }

                await SweepOnceAsync(wire, token);
                return Finite(await FetchAsync(wire, grid.Points, token));
            },
            cancellationToken
        );
    }

    /// <summary>
    /// Presets, leaves the source off, and defines one S21 trace in a fixed-frequency sweep that waits to be started.
    /// </summary>
    protected abstract Task PresetAsync(Wire wire, CancellationToken cancellationToken);

    protected bool IsModel(string prefix) => Identity.Model.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        _listPoints = 0;
        _grid = null;
        await PresetAsync(wire, cancellationToken);
        await wire.SendAsync(
            Invariant($"SENS1:FREQ:CW {tuning.Hertz};:SENS1:SWE:POIN 1;:SENS1:BAND ")
                + Invariant($"{tuning.Bandwidth};:SOUR1:POW {tuning.Dbm};:FORM REAL,64;:FORM:BORD SWAP;:{FreeTrigger}"),
            cancellationToken
        );
        await VerifyFrequencyAsync(wire, "CW", tuning.Hertz, cancellationToken);
        await wire.VerifyAsync("SOUR1:POW?", "power", tuning.Dbm, 0.05, cancellationToken);
        await wire.SendAsync("OUTP ON", cancellationToken);
        return Seconds(
            Math.Max(await wire.QueryNumberAsync("SENS1:SWE:TIME?", cancellationToken), 1 / tuning.Bandwidth)
        );
    }

    protected override async Task<TimeSpan> RetuneAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        await FixFrequencyAsync(wire, cancellationToken);
        await wire.SendAsync(Invariant($"SENS1:FREQ:CW {tuning.Hertz}"), cancellationToken);
        await VerifyFrequencyAsync(wire, "CW", tuning.Hertz, cancellationToken);
        return ReadingTime;
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        await FixFrequencyAsync(wire, cancellationToken);
        if (_listPoints > 0)
        {
            await wire.SendAsync($"{Abort};:SENS1:SWE:POIN 1;:{FreeTrigger}", cancellationToken);
            _listPoints = 0;
        }

        await SweepOnceAsync(wire, cancellationToken);
        return (await FetchAsync(wire, 1, cancellationToken))[0];
    }

    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        wire.SendAsync("OUTP OFF;:ABOR", cancellationToken);

    private static Task VerifyFrequencyAsync(
        Wire wire,
        string node,
        double hertz,
        CancellationToken cancellationToken
    ) => wire.VerifyAsync($"SENS1:FREQ:{node}?", "frequency", hertz, 1 + (hertz * 1e-9), cancellationToken);

    private async Task SetSweepAsync(Wire wire, FrequencyGrid grid, CancellationToken cancellationToken)
    {
        // Until it is verified, the sweep equals none that can be asked for, and is no fixed frequency either.
        _grid = grid with { Points = 0 };
        _listPoints = 0;
        await wire.SendAsync(
            Invariant($"{Abort};:SENS1:SWE:TYPE LIN;:SENS1:FREQ:STAR {grid.Start};:SENS1:FREQ:STOP {grid.Stop};")
                + Invariant($":SENS1:SWE:POIN {grid.Points};:{FreeTrigger}"),
            cancellationToken
        );
        await VerifyFrequencyAsync(wire, "STAR", grid.Start, cancellationToken);
        await VerifyFrequencyAsync(wire, "STOP", grid.Stop, cancellationToken);
        _grid = grid;
    }

    private async Task FixFrequencyAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_grid is not null)
        {
            await wire.SendAsync(
                Invariant($"SENS1:SWE:TYPE {FixedType};:SENS1:FREQ:CW {Tuning.Hertz};:SENS1:SWE:POIN 1"),
                cancellationToken
            );
            _grid = null;
        }
    }

    /// <summary>Forgets the events of earlier patterns and settings, and makes one sweep.</summary>
    private Task SweepOnceAsync(Wire wire, CancellationToken cancellationToken) =>
        wire.CompleteAsync($"*CLS;:{Start}", cancellationToken);

    // The flags are asked for with the trace, so that they cost no round trip.
    private async Task<Complex[]> FetchAsync(Wire wire, int points, CancellationToken cancellationToken)
    {
        var reply = await wire.FetchAsync($"{FlagQueries};:{DataQuery}", (16 * points) + 4096, cancellationToken);
        var trace = Pairs(reply.Floats(8), points);
        var registers = ScpiText.Numbers(reply.TextBeforeBlock.Replace(';', ','), 2);
        RequireValid((ReceiverFlags)((int)registers[0] | (int)registers[1]));
        return trace;
    }
}
