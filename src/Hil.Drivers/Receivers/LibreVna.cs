using System.Numerics;
using Hil.Core.Channels;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>
/// The driver for a LibreVNA, through the SCPI server of LibreVNA-GUI. That has no channels, so the driver saves the
/// user's settings and adds a trace of its own.
/// </summary>
internal sealed class LibreVna : ScpiReceiver, ISweepingReceiver
{
    /// <summary>A reading is the mean of a zero-span sweep of so many points.</summary>
    private const int ZeroSpanPoints = 2;

    private const string TraceName = "HIL_READING";
    private const string StopCommand = "VNA:ACQ:STOP";

    private static readonly string[] SweepSettings =
    [
        "VNA:SWEEP",
        "VNA:FREQ:START",
        "VNA:FREQ:STOP",
        "VNA:SWEEPTYPE",
        "VNA:STIM:LVL",
        "VNA:ACQ:IFBW",
        "VNA:ACQ:POINTS",
        "VNA:ACQ:AVG",
    ];

    private readonly LibreVnaProtocol _protocol;

    // Null while it is set to zero span.
    private FrequencyGrid? _grid;
    private bool _isStateLoaded;
    private bool _hasTrace;

    public LibreVna(Connection connection, SafetyLimits limits)
        : base(connection, limits)
    {
        _protocol = new LibreVnaProtocol(Identity);
        // The server knows no quotes.
        if (Options.Analyser.State is { } file && file.AsSpan().ContainsAny(' ', ';'))
        {
            throw new InputException(
                $"{Name}: the state is {UserText.Quote(file)}; it must have no space or semicolon."
            );
        }
    }

    public override ReceiverCapabilities Capabilities { get; } =
        new(Coherence.Throughout, HasSource: true, CanFollowList: false);

    public override IReadOnlyCollection<string> AnalyserKeys => IsLegacyServer ? ["parameter"] : ["parameter", "state"];

    private bool IsLegacyServer => _protocol.IsLegacyServer;

    public Task<Complex[]> SweepAsync(FrequencyGrid grid, CancellationToken cancellationToken)
    {
        RequireInBand(grid);
        return MeasureAsync(
            "sweeping the frequency",
            () => Seconds(4 * grid.Points / Tuning.Bandwidth) + (4 * ReadingTime),
            async (wire, token) =>
            {
                if (grid != _grid)
                {
                    await SetSweepAsync(wire, grid, token).ConfigureAwait(false);
                }

                var points = await MeasureTraceAsync(wire, grid.Points, token).ConfigureAwait(false);

                RequireOnGrid(points, grid);
                return Finite([.. points.Select(point => point.Value)]);
            },
            cancellationToken
        );
    }

    protected override async Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken)
    {
        // Up to 1.6.2 the identity does not tell.
        if (await wire.QueryAsync("DEV:CONN?", cancellationToken).ConfigureAwait(false) == "Not connected")
        {
            throw new DeviceException(
                Name,
                "LibreVNA-GUI is not connected to an analyser.",
                cure: "Connect it in the Device menu, or send DEV:CONN."
            );
        }

        _grid = null;
        await TakeOverAsync(wire, cancellationToken).ConfigureAwait(false);
        string[] commands =
        [
            Invariant($"VNA:STIM:LVL {tuning.Dbm}"),
            "VNA:SWEEP FREQUENCY",
            "VNA:FREQ:ZERO",
            Invariant($"VNA:FREQ:CENT {tuning.Hertz:F0}"),
            Invariant($"VNA:ACQ:IFBW {tuning.Bandwidth:F0}"),
            Invariant($"VNA:ACQ:POINTS {ZeroSpanPoints}"),
            "VNA:ACQ:AVG 1",
            "VNA:ACQ:SINGLE TRUE",
        ];
        foreach (var command in commands)
        {
            await SendAsync(wire, command, cancellationToken).ConfigureAwait(false);
        }

        Correction.Check(await ReadCorrectionAsync(wire, cancellationToken).ConfigureAwait(false));
        await wire.VerifyAsync("VNA:FREQ:CENT?", "frequency", tuning.Hertz, 1, cancellationToken).ConfigureAwait(false);
        await wire.VerifyAsync("VNA:STIM:LVL?", "power", tuning.Dbm, ReadBackTolerance.PowerDb, cancellationToken)
            .ConfigureAwait(false);
        var bandwidth = await wire.QueryNumberAsync("VNA:ACQ:IFBW?", cancellationToken).ConfigureAwait(false);
        var time =
            Seconds(ZeroSpanPoints / bandwidth) + (IsLegacyServer ? LibreVnaProtocol.SlowestStart : TimeSpan.Zero);
        // The sweep that the settings began must not be taken for the first reading's.
        await _protocol.WaitAsync(wire, cancellationToken).ConfigureAwait(false);
        return time;
    }

    protected override async Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_grid is not null)
        {
            await SetUpAsync(wire, Tuning, cancellationToken).ConfigureAwait(false);
        }

        var points = await MeasureTraceAsync(wire, ZeroSpanPoints, cancellationToken).ConfigureAwait(false);
        return (points[0].Value + points[1].Value) / ZeroSpanPoints;
    }

    // An old server has no command for it, and its source is idle after a single sweep.
    protected override Task StopAsync(Wire wire, CancellationToken cancellationToken) =>
        IsLegacyServer ? PingAsync(wire, cancellationToken) : SendAsync(wire, StopCommand, cancellationToken);

    protected override Task ClearAsync(Wire wire, CancellationToken cancellationToken) =>
        IsLegacyServer ? Task.CompletedTask : wire.WriteLineAsync("*CLS", cancellationToken);

    protected override async Task SendAsync(Wire wire, string command, CancellationToken cancellationToken)
    {
        if (!await _protocol.TrySendAsync(wire, command, cancellationToken).ConfigureAwait(false))
        {
            throw new DeviceException(Name, $"it refused \"{command}\".");
        }
    }

    protected override async Task PutBackAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (_hasTrace)
        {
            // Where the server cannot delete a trace, the next run finds it and uses it again.
            await _protocol.TrySendAsync(wire, $"VNA:TRAC:DEL {TraceName}", cancellationToken).ConfigureAwait(false);
            _hasTrace = false;
        }

        await base.PutBackAsync(wire, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Stops it in the mode for network analysis, saves its settings, and gives it our trace.</summary>
    private async Task TakeOverAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (!_isStateLoaded && Options.Analyser.State is { } file)
        {
            _isStateLoaded = await LibreVnaProtocol
                .AskAsync(wire, $"DEV:SETUP:LOAD? {file}", cancellationToken)
                .ConfigureAwait(false);
            if (!_isStateLoaded)
            {
                throw new DeviceException(Name, $"it could not load the state {UserText.Quote(file)}.");
            }
        }

        // The mode is not put back, since the others may transmit.
        await SendAsync(wire, "DEV:MODE VNA", cancellationToken).ConfigureAwait(false);

        // An old server would sweep at the user's level as soon as that was put back, so nothing is saved there.
        if (!IsLegacyServer)
        {
            await SendAsync(wire, StopCommand, cancellationToken).ConfigureAwait(false);
            await Saved.SaveAsync(wire, SweepSettings, cancellationToken).ConfigureAwait(false);
            // Putting SINGLE back may start a sweep, which has to end before the user's level returns.
            Saved.Add(StopCommand, StopCommand);
            await Saved.SaveAsync(wire, ["VNA:ACQ:SINGLE"], cancellationToken).ConfigureAwait(false);
            await SendAsync(wire, "VNA:SWEEPTYPE LIN", cancellationToken).ConfigureAwait(false);
        }

        // The user's traces may be paused, hold a maximum or have mathematics on them.
        await wire.WriteLineAsync("VNA:TRAC:LIST?", cancellationToken).ConfigureAwait(false);
        _hasTrace = true;
        var traces = ScpiText.Items(await wire.ReadLineAsync(cancellationToken).ConfigureAwait(false));
        if (!traces.Contains(TraceName))
        {
            await SendAsync(wire, $"VNA:TRAC:NEW {TraceName}", cancellationToken).ConfigureAwait(false);
        }

        await SendAsync(wire, $"VNA:TRAC:PARAM {TraceName} {Options.Analyser.Parameter}", cancellationToken)
            .ConfigureAwait(false);
    }

    private async Task<CorrectionReport> ReadCorrectionAsync(Wire wire, CancellationToken cancellationToken)
    {
        var parameter = Options.Analyser.Parameter;
        if (IsLegacyServer)
        {
            return new CorrectionReport(parameter, ErrorCorrection.Unknown);
        }

        var type = await wire.QueryAsync("VNA:CAL:ACTIVE?", cancellationToken).ConfigureAwait(false);
        return type.StartsWith("None", StringComparison.OrdinalIgnoreCase)
            ? new CorrectionReport(parameter, ErrorCorrection.Off)
            : new CorrectionReport(
                parameter,
                ErrorCorrection.On,
                $"{UserText.OneLine(type)}; {CorrectionReport.RangeUnknown}"
            );
    }

    /// <summary>The server clamps a frequency in silence, so the trace's own frequencies are checked.</summary>
    private void RequireOnGrid((double Hertz, Complex Value)[] points, FrequencyGrid grid)
    {
        // They come with six significant digits or more.
        const double RelativeTolerance = 1e-5;
        var errors = points.Zip(grid.Hertz, (point, asked) => Math.Abs((point.Hertz / asked) - 1));
        if (errors.Any(error => error > RelativeTolerance))
        {
            throw new DeviceException(
                Name,
                Invariant($"it was asked to sweep from {grid.Start} to {grid.Stop} Hz, ")
                    + Invariant($"and swept from {points[0].Hertz} to {points[^1].Hertz}."),
                cure: "Choose frequencies within its range, and a linear sweep."
            );
        }
    }

    private async Task SetSweepAsync(Wire wire, FrequencyGrid grid, CancellationToken cancellationToken)
    {
        // Until every command is through, the sweep equals none that can be asked for.
        _grid = grid with { Points = 0 };
        await SendAsync(wire, Invariant($"VNA:FREQ:START {grid.Start:F0}"), cancellationToken).ConfigureAwait(false);
        await SendAsync(wire, Invariant($"VNA:FREQ:STOP {grid.Stop:F0}"), cancellationToken).ConfigureAwait(false);
        await SendAsync(wire, Invariant($"VNA:ACQ:POINTS {grid.Points}"), cancellationToken).ConfigureAwait(false);
        await _protocol.WaitAsync(wire, cancellationToken).ConfigureAwait(false);
        _grid = grid;
    }

    private async Task<(double Hertz, Complex Value)[]> MeasureTraceAsync(
        Wire wire,
        int points,
        CancellationToken cancellationToken
    )
    {
        const int MostBytesAPoint = 96;

        // From 1.6.2 SINGLE TRUE is ignored while the last sweep still runs, which it does for a point after *OPC?.
        // RUN always starts afresh, but the oldest servers lack it.
        await SendAsync(wire, IsLegacyServer ? "VNA:ACQ:SINGLE TRUE" : "VNA:ACQ:RUN", cancellationToken)
            .ConfigureAwait(false);
        await _protocol.WaitAsync(wire, cancellationToken).ConfigureAwait(false);
        var limit = (MostBytesAPoint * points) + 4096;
        var reply = await wire.FetchAsync($"VNA:TRAC:DATA? {TraceName}", limit, cancellationToken)
            .ConfigureAwait(false);
        // Each point is written as [x,real,imaginary].
        var trace = reply.Text;
        var numbers = ScpiText.Numbers(
            trace.Replace("[", "", StringComparison.Ordinal).Replace("]", "", StringComparison.Ordinal)
        );
        if (numbers.Length != 3 * points)
        {
            throw ScpiText.Unexpected(trace, Invariant($"{points} points"));
        }

        RequireValid(await LibreVnaProtocol.ReadFlagsAsync(wire, cancellationToken).ConfigureAwait(false));
        return [.. numbers.Chunk(3).Select(point => (point[0], new Complex(point[1], point[2])))];
    }
}
