using System.Numerics;
using Hil.Core.Channels;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>
/// The base of drivers for SCPI network analysers that have channels. It measures one point for a reading, one
/// externally triggered point for each pattern of a list, or a frequency sweep.
/// </summary>
internal abstract class NetworkAnalyser(Connection connection, SafetyLimits limits)
    : ScpiReceiver(connection, limits),
        IOptionalListReceiver,
        ISweepingReceiver
{
    private const int MaxPoints = 16_001;

    // The events show what has come and gone since the sweep began, and the condition what was there before it.
    private const string FlagQueries = "STAT:QUES:INT:HARD?;:STAT:QUES:INT:HARD:COND?";

    // An analyser that waits in *OPC? may hear nobody, not even a client that has come to switch it off.
    private static readonly TimeSpan LongestBlockingWait = TimeSpan.FromSeconds(1);

    // 0 while it is set for single readings.
    private int _listPoints;

    // Null while it is set to a fixed frequency.
    private FrequencyGrid? _grid;

    public override ReceiverCapabilities Capabilities =>
        new(Coherence.Throughout, HasSource: true, CanFollowList: WhyNoLists is null);

    public abstract string? WhyNoLists { get; }

    public override IReadOnlyCollection<string> AnalyserKeys => AnalyserOptions.Keys;

    protected abstract TemporaryChannel Channel { get; }

    /// <summary>The root of the commands for our channel's sweep.</summary>
    protected string Sense => Invariant($"SENS{Channel.Number}");

    protected bool IsCorrected => Correction.Expected == true;

    /// <summary>The commands that abandon a sweep.</summary>
    protected abstract string AbortCommand { get; }

    /// <summary>The sweep type that stays at one frequency.</summary>
    protected abstract string FixedSweepType { get; }

    /// <summary>The commands that let a sweep run without an external trigger.</summary>
    protected abstract string FreeRunCommand { get; }

    /// <summary>The command that starts one sweep.</summary>
    protected abstract string StartCommand { get; }

    public ListPace PaceWith(ControllerCapabilities controller)
    {
        // No analyser measures a point in half the inverse of its bandwidth, so an earlier answer belongs to another
        // trigger.
        var earliestAnswer = Math.Min(ControllerSetup.LongestWait.TotalSeconds, 0.5 / Tuning.Bandwidth);
        var stepping = new ListStepping(ByTimer: false, ControllerSetup.WholeMicroseconds(earliestAnswer));
        return new ListPace(stepping, controller.Ramp + controller.Settling + ReadingTime, MaxPoints);
    }

    public Task ArmAsync(int count, ListPace pace, CancellationToken cancellationToken) =>
        MeasureAsync(
            "arming it for a list",
            () => TimeSpan.Zero,
            async (wire, token) =>
            {
                await ReturnToFixedFrequencyAsync(wire, token).ConfigureAwait(false);
                _listPoints = count;
                await wire.SendAsync(Invariant($"{AbortCommand};:{Sense}:SWE:POIN {count}"), token)
                    .ConfigureAwait(false);
                await TriggerEachPointAsync(wire, token).ConfigureAwait(false);
                await wire.SendAsync($"*CLS;:{StartCommand};*OPC", token).ConfigureAwait(false);
                return true;
            },
            cancellationToken
        );

    public Task<Complex[]?> CollectAsync(CancellationToken cancellationToken) =>
        CollectListAsync(
            () => Options.Timeout,
            async (wire, token) =>
            {
                var isComplete =
                    _listPoints > 0 && await wire.WaitForCompletionAsync(Options.Timeout, token).ConfigureAwait(false);
                return isComplete ? Finite(await FetchAsync(wire, _listPoints, token).ConfigureAwait(false)) : null;
            },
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
                    await SetSweepAsync(wire, grid, token).ConfigureAwait(false);
                }

                await SweepOnceAsync(wire, grid.Points * ReadingTime, token).ConfigureAwait(false);
                return Finite(await FetchAsync(wire, grid.Points, token).ConfigureAwait(false));
            },
            cancellationToken
        );
    }

    /// <summary>Makes each external edge measure one point, and a pulse follow it.</summary>
    protected abstract Task TriggerEachPointAsync(Wire wire, CancellationToken cancellationToken);

    protected bool IsModel(string prefix) => Identity.Model.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        _listPoints = 0;
        _grid = null;
        await Channel.CreateAsync(wire, cancellationToken).ConfigureAwait(false);
        await Saved.SaveAsync(wire, ["FORM:DATA", "FORM:BORD"], cancellationToken).ConfigureAwait(false);
        var power = Invariant($"SOUR{Channel.Number}:POW");
        await wire.SendAsync(
                Invariant($"{FixedSweep(tuning)};:{Sense}:BAND {tuning.Bandwidth};:{power} {tuning.Dbm};")
                    + $":FORM REAL,64;:FORM:BORD SWAP;:{FreeRunCommand}",
                cancellationToken
            )
            .ConfigureAwait(false);
        await VerifyFrequencyAsync(wire, "CW", tuning.Hertz, cancellationToken).ConfigureAwait(false);
        await wire.VerifyAsync(power + "?", "power", tuning.Dbm, ReadBackTolerance.PowerDb, cancellationToken)
            .ConfigureAwait(false);
        await ApplyCorrectionAsync(wire, cancellationToken).ConfigureAwait(false);
        var correction = await wire.QueryAsync(Channel.CorrectionQuery, cancellationToken).ConfigureAwait(false);
        Correction.Check(Channel.Report(correction));

        var sweepSeconds = await wire.QueryNumberAsync($"{Sense}:SWE:TIME?", cancellationToken).ConfigureAwait(false);
        var oneWay = Math.Max(sweepSeconds, 1 / tuning.Bandwidth);
        // A correction takes a reverse sweep too.
        var time = Seconds(IsCorrected ? 2 * oneWay : oneWay);

        // An idle source stays where the last sweep left it, which was at the power of one of the user's channels.
        await SweepOnceAsync(wire, time, cancellationToken).ConfigureAwait(false);
        await wire.SendAsync("OUTP ON", cancellationToken).ConfigureAwait(false);
        return time;
    }

    protected override async Task<TimeSpan> RetuneAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        await ReturnToFixedFrequencyAsync(wire, cancellationToken).ConfigureAwait(false);
        await wire.SendAsync(Invariant($"{Sense}:FREQ:CW {tuning.Hertz}"), cancellationToken).ConfigureAwait(false);
        await VerifyFrequencyAsync(wire, "CW", tuning.Hertz, cancellationToken).ConfigureAwait(false);
        await ApplyCorrectionAsync(wire, cancellationToken).ConfigureAwait(false);
        return ReadingTime;
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        await ReturnToFixedFrequencyAsync(wire, cancellationToken).ConfigureAwait(false);
        if (_listPoints > 0)
        {
            await wire.SendAsync($"{AbortCommand};:{Sense}:SWE:POIN 1;:{FreeRunCommand}", cancellationToken)
                .ConfigureAwait(false);
            _listPoints = 0;
        }

        await SweepOnceAsync(wire, ReadingTime, cancellationToken).ConfigureAwait(false);
        return (await FetchAsync(wire, 1, cancellationToken).ConfigureAwait(false))[0];
    }

    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        wire.SendAsync("OUTP OFF;:ABOR", cancellationToken);

    protected override async Task PutBackAsync(Wire wire, CancellationToken cancellationToken)
    {
        await Channel.RemoveIfCreatedAsync(wire, cancellationToken).ConfigureAwait(false);
        await base.PutBackAsync(wire, cancellationToken).ConfigureAwait(false);
    }

    private string FixedSweep(Tuning tuning) =>
        Invariant($"{Sense}:SWE:TYPE {FixedSweepType};:{Sense}:FREQ:CW {tuning.Hertz};:{Sense}:SWE:POIN 1");

    private Task VerifyFrequencyAsync(Wire wire, string node, double hertz, CancellationToken cancellationToken) =>
        wire.VerifyAsync(
            $"{Sense}:FREQ:{node}?",
            "frequency",
            hertz,
            ReadBackTolerance.Frequency(hertz),
            cancellationToken
        );

    /// <summary>
    /// An analyser switches a correction off when a sweep leaves its frequencies, even between two commands, and does
    /// not switch it on again. If it refuses to now, the next report shows that.
    /// </summary>
    private async Task ApplyCorrectionAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (Channel.OriginalIsCorrected)
        {
            var isWanted = Options.Analyser.Correction && Correction.Expected != false;
            await wire.WriteLineAsync($"{Sense}:CORR:STAT {(isWanted ? "ON" : "OFF")}", cancellationToken)
                .ConfigureAwait(false);
            await wire.DrainErrorsAsync(ScpiClient.ErrorQuery, cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task SetSweepAsync(Wire wire, FrequencyGrid grid, CancellationToken cancellationToken)
    {
        // Until it is verified, the sweep equals none that can be asked for, and is no fixed frequency either.
        _grid = grid with { Points = 0 };
        _listPoints = 0;
        await wire.SendAsync(
                Invariant($"{AbortCommand};:{Sense}:SWE:TYPE LIN;:{Sense}:FREQ:STAR ")
                    + Invariant($"{grid.Start};:{Sense}:FREQ:STOP {grid.Stop};")
                    + Invariant($":{Sense}:SWE:POIN {grid.Points};:{FreeRunCommand}"),
                cancellationToken
            )
            .ConfigureAwait(false);
        await VerifyFrequencyAsync(wire, "STAR", grid.Start, cancellationToken).ConfigureAwait(false);
        await VerifyFrequencyAsync(wire, "STOP", grid.Stop, cancellationToken).ConfigureAwait(false);
        await ApplyCorrectionAsync(wire, cancellationToken).ConfigureAwait(false);
        _grid = grid;
    }

    /// <summary>Goes back to the configured frequency, if a frequency sweep has been set since.</summary>
    private async Task ReturnToFixedFrequencyAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_grid is not null)
        {
            await wire.SendAsync(FixedSweep(Tuning), cancellationToken).ConfigureAwait(false);
            await ApplyCorrectionAsync(wire, cancellationToken).ConfigureAwait(false);
            _grid = null;
        }
    }

    /// <summary>Forgets the events of earlier patterns and settings, and makes one sweep.</summary>
    private async Task SweepOnceAsync(Wire wire, TimeSpan duration, CancellationToken cancellationToken)
    {
        if (duration <= LongestBlockingWait)
        {
            await wire.SendAndWaitAsync($"*CLS;:{StartCommand}", cancellationToken).ConfigureAwait(false);
            return;
        }

        await wire.SendAsync($"*CLS;:{StartCommand};*OPC", cancellationToken).ConfigureAwait(false);
        // The operation's deadline ends the wait.
        await wire.WaitForCompletionAsync(TimeSpan.MaxValue, cancellationToken).ConfigureAwait(false);
    }

    // The flags and the state of correction are asked for with the trace, so that they cost no round trip.
    private async Task<Complex[]> FetchAsync(Wire wire, int points, CancellationToken cancellationToken)
    {
        var query = $"{FlagQueries};:{Channel.CorrectionQuery};:{Channel.DataQuery}";
        var reply = await wire.FetchAsync(query, (2 * sizeof(double) * points) + 4096, cancellationToken)
            .ConfigureAwait(false);
        var trace = Pairs(reply.Floats(sizeof(double)), points);
        var answers = reply.TextBeforeBlock.Split(';', StringSplitOptions.TrimEntries);
        if (answers is not [var events, var condition, var correction, ""])
        {
            throw ScpiText.Unexpected(reply.TextBeforeBlock, "two registers and a state of error correction");
        }

        RequireValid((ReceiverFlags)(ScpiText.Integer(events) | ScpiText.Integer(condition)));
        Correction.Check(Channel.Report(correction));
        return trace;
    }
}
