using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using Hil.Core.Input;
using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using Microsoft.Extensions.Logging;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>
/// The base of drivers for SCPI receivers. It checks the settings against the limits once, sends them again whenever
/// the instrument may have lost them, and refuses readings that the instrument flags.
/// </summary>
internal abstract class ScpiReceiver : ScpiInstrument, ICorrectingReceiver
{
    /// <summary>-10 dBm.</summary>
    private const double DefaultSourceWatts = 1e-4;

    private readonly SafetyLimits _limits;
    private readonly ConcurrentDictionary<string, bool> _warnings = [];
    private Tuning? _tuning;
    private volatile bool _isSetUp;

    protected ScpiReceiver(Connection connection, SafetyLimits limits)
        : base(connection)
    {
        _limits = limits;
        Correction = new CorrectionMonitor(Options);
        // A preset or a recall takes a real analyser seconds.
        connection.RestoreDuration = 2 * Options.Timeout;
    }

    public abstract ReceiverCapabilities Capabilities { get; }

    public CorrectionMonitor Correction { get; }

    /// <summary>The keys of <see cref="AnalyserOptions"/> that this driver obeys.</summary>
    public virtual IReadOnlyCollection<string> AnalyserKeys => [];

    /// <inheritdoc cref="IListReceiver.BadReply"/>
    public string? BadReply { get; private set; }

    protected Tuning Tuning =>
        _tuning ?? throw new InvalidOperationException($"{Name} must be configured before it can measure.");

    /// <summary>How long one reading takes, as the instrument says where it can.</summary>
    protected TimeSpan ReadingTime { get; private set; }

    public Task ConfigureAsync(ReceiverSettings settings, CancellationToken cancellationToken)
    {
        var limitWatts = (double)(_limits.SourcePower?.Watts ?? 1);
        var power = settings.SourcePower ?? Power.FromWatts(Math.Min(DefaultSourceWatts, limitWatts));
        var dbm = Capabilities.HasSource ? _limits.AllowedDbm(Name, power) : 0;
        if (Capabilities.HasSource)
        {
            _limits.RequireInBand(Name, settings.Frequency.Hertz);
        }
        return TuneAsync(
            new Tuning(
                CheckedHertz("frequency", settings.Frequency),
                CheckedHertz("bandwidth", settings.Bandwidth),
                dbm,
                CheckedHertz("sample rate", settings.SampleRate)
            ),
            cancellationToken
        );
    }

    public Task<Complex> ReadAsync(CancellationToken cancellationToken) =>
        MeasureAsync(
            "taking a reading",
            () => 2 * ReadingTime,
            async (wire, token) => Finite([await ReadAsync(wire, token).ConfigureAwait(false)])[0],
            cancellationToken
        );

    public override Task MakeSafeAsync(CancellationToken cancellationToken)
    {
        _isSetUp = false;
        return Connection.RunAsync(new Operation("stopping it"), StopAsync, cancellationToken);
    }

    /// <inheritdoc cref="IOptionalListReceiver.WarnOnce"/>
    public void WarnOnce(string warning)
    {
        if (_warnings.TryAdd(warning, true))
        {
            Options.Logger.LogWarning("{Device}: {Warning}", Name, warning);
        }
    }

    /// <summary>Complex numbers from real and imaginary parts in turn.</summary>
    protected static Complex[] Pairs(double[] values, int count)
    {
        if (values.Length != 2 * count)
        {
            throw new InvalidDataException(Invariant($"it sent {values.Length / 2.0} points, where {count} should be"));
        }

        var points = new Complex[count];
        values.CopyTo(MemoryMarshal.Cast<Complex, double>(points.AsSpan()));
        return points;
    }

    /// <summary>A time that an instrument has reported, kept between zero and a day.</summary>
    protected static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 86_400));

    protected void RequireInBand(FrequencyGrid grid)
    {
        _limits.RequireInBand(Name, grid.Start);
        _limits.RequireInBand(Name, grid.Stop);
    }

    /// <summary>Refuses readings of which any is NaN or infinite.</summary>
    protected Complex[] Finite(Complex[] readings) => DriverChecks.Finite(this, readings);

    /// <summary>Refuses a reading that the instrument itself does not trust.</summary>
    protected void RequireValid(ReceiverFlags flags)
    {
        if (flags.HasFlag(ReceiverFlags.Overloaded))
        {
            throw new DeviceException(
                Name,
                "its input was overloaded, so the reading is wrong.",
                cure: "Lower the source power, or add attenuation before its input."
            );
        }

        if (flags.HasFlag(ReceiverFlags.Unlocked))
        {
            throw new DeviceException(
                Name,
                "its synthesiser or reference was not locked, so the reading is wrong.",
                cure: "Check its frequency reference, and that the frequency is within its range."
            );
        }

        // A reading is a ratio to what the source really sent, so it stays right.
        if (flags.HasFlag(ReceiverFlags.Unlevelled))
        {
            WarnOnce(
                Invariant($"its source is unlevelled at {Tuning.Dbm} dBm, so it sends another power. ")
                    + "Choose a power within its range."
            );
        }
    }

    /// <summary>Runs an exchange, after setting the instrument up again if it has been made safe.</summary>
    /// <param name="duration">Is called after that set-up, which may change the time of a reading.</param>
    protected async Task<T> MeasureAsync<T>(
        string description,
        Func<TimeSpan> duration,
        Func<Wire, CancellationToken, Task<T>> exchange,
        CancellationToken cancellationToken
    )
    {
        await TuneAsync(Tuning, cancellationToken).ConfigureAwait(false);
        return await Connection
            .RunAsync(new Operation(description, duration()), exchange, cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Fetches a list's readings. The retry after a bad reply finds the list gone, so the cause is kept.
    /// </summary>
    protected Task<Complex[]?> CollectListAsync(
        Func<TimeSpan> duration,
        Func<Wire, CancellationToken, Task<Complex[]?>> fetch,
        CancellationToken cancellationToken
    )
    {
        async Task<Complex[]?> FetchAsync(Wire wire, CancellationToken token)
        {
            try
            {
                return await fetch(wire, token).ConfigureAwait(false);
            }
            catch (InvalidDataException e)
            {
                BadReply = e.Message;
                throw;
            }
        }

        BadReply = null;
        return MeasureAsync("fetching a list's readings", duration, FetchAsync, cancellationToken);
    }

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        await base.RestoreAsync(wire, cancellationToken).ConfigureAwait(false);
        if (_isSetUp)
        {
            ReadingTime = await SetUpAsync(wire, Tuning, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Brings the instrument from any state to these settings, with its source on last, and gives the time of one
    /// reading. It saves each of the user's settings before it changes it.
    /// </summary>
    protected abstract Task<TimeSpan> SetUpAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken);

    /// <summary>
    /// As <see cref="SetUpAsync"/>, where the instrument is measuring and only the frequency changes.
    /// </summary>
    protected virtual Task<TimeSpan> RetuneAsync(Wire wire, Tuning tuning, CancellationToken cancellationToken) =>
        SetUpAsync(wire, tuning, cancellationToken);

    protected abstract Task<Complex> ReadAsync(Wire wire, CancellationToken cancellationToken);

    /// <summary>Abandons any sweep, and switches the source off.</summary>
    protected abstract Task StopAsync(Wire wire, CancellationToken cancellationToken);

    private Task TuneAsync(Tuning tuning, CancellationToken cancellationToken)
    {
        async Task SendSettingsAsync(Wire wire, CancellationToken token)
        {
            // A caller that shares this receiver may have got there first.
            if (IsSetTo(tuning))
            {
                return;
            }

            var isOnlyFrequencyNew = _isSetUp && _tuning is { } last && tuning == last with { Hertz = tuning.Hertz };
            _isSetUp = false;
            ReadingTime = isOnlyFrequencyNew
                ? await RetuneAsync(wire, tuning, token).ConfigureAwait(false)
                : await SetUpAsync(wire, tuning, token).ConfigureAwait(false);
            _tuning = tuning;
            _isSetUp = true;
        }

        var operation = new Operation("configuring it", Connection.RestoreDuration);
        return IsSetTo(tuning)
            ? Task.CompletedTask
            : Connection.RunAsync(operation, SendSettingsAsync, cancellationToken);
    }

    private bool IsSetTo(Tuning tuning) => _isSetUp && tuning == _tuning;

    private double CheckedHertz(string setting, Frequency value)
    {
        if (value.Hertz is not (>= 0.01 and <= 1e13))
        {
            throw new InputException(
                Invariant($"{Name}: the {setting} is {value.Hertz} Hz; it must be from 0.01 Hz to 10 THz.")
            );
        }

        return Math.Round(value.Hertz, 3);
    }
}
