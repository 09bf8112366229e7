using System.IO.Hashing;
using System.Text;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using static System.FormattableString;

namespace Hil.Drivers.Controllers.Profiles;

/// <summary>
/// Drives a board whose protocol a <see cref="ControllerProfile"/> describes. It sends nothing but that profile's
/// frames and read-back request.
/// </summary>
internal sealed class ProfileController : Device, ISurfaceController
{
    public const string DriverName = "profile";

    private readonly ControllerProfile _profile;
    private readonly ProfileProtocol _protocol;
    private volatile Pattern? _pattern;
    private bool _hasKeptLinkSinceLatch;

    private ProfileController(Connection connection, ControllerProfile profile, ControllerCapabilities capabilities)
        : base(connection)
    {
        _profile = profile;
        _protocol = new ProfileProtocol(profile, Options, connection.IsSerial);
        Capabilities = capabilities with { FrameLength = _protocol.FrameLength };
        connection.RestoreDuration = _protocol.StartTime + _protocol.LatchTime;
    }

    public ControllerCapabilities Capabilities { get; private set; }

    protected override TimeSpan PingDuration => _protocol.LatchTime;

    /// <summary>Whether the options have a profile, and name no other driver.</summary>
    public static bool Serves(DeviceOptions options) =>
        options.Profile is not null
        && DriverName.Equals(options.Driver?.Trim() ?? DriverName, StringComparison.OrdinalIgnoreCase);

    public static Task<ProfileController> OpenAsync(
        DeviceOptions options,
        SafetyLimits limits,
        CancellationToken cancellationToken
    )
    {
        var profile = ControllerProfile.Of(options);
        var capabilities = ProfileCapabilities.Of(profile, options.Name, limits);
        var identity = Task.FromResult(IdentityOf(profile, options));
        return OpenAsync(
            options with
            {
                NeedsRts = profile.NeedsRts,
            },
            new Handshake((_, _) => identity),
            connection => Task.FromResult(new ProfileController(connection, profile, capabilities)),
            cancellationToken
        );
    }

    public async Task ApplyAsync(Pattern pattern, CancellationToken cancellationToken)
    {
        Capabilities.Check(Name, pattern);
        _pattern = null;
        await Connection
            .RunAsync(
                new Operation("applying a pattern", _protocol.LatchTime),
                async (wire, token) =>
                {
                    await BoardReplies.RequireSilenceAsync(wire, TimeSpan.Zero, token).ConfigureAwait(false);
                    await _protocol.LatchAsync(wire, pattern, token).ConfigureAwait(false);
                    _pattern = pattern;
                    _hasKeptLinkSinceLatch = true;
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        await Timing.PauseAsync(Capabilities.Settling, Options.Clock, cancellationToken).ConfigureAwait(false);
    }

    public async Task<Pattern> ReadBackAsync(CancellationToken cancellationToken) =>
        await ReadHeldPatternAsync(cancellationToken).ConfigureAwait(false)
        ?? throw new DeviceException(Name, "it cannot read its pattern back, and none has been applied.");

    public async Task<bool> ConfirmAsync(CancellationToken cancellationToken)
    {
        var held = await ReadHeldPatternAsync(cancellationToken).ConfigureAwait(false);
        return _hasKeptLinkSinceLatch && held is not null && held.Equals(_pattern);
    }

    public Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken)
    {
        Capabilities = Capabilities with { Settling = ControllerSetup.CheckedSettling(Name, settling) };
        return Task.CompletedTask;
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) =>
        ApplyAsync(_profile.AllOff, cancellationToken);

    protected override Task PrepareToCloseAsync(CancellationToken cancellationToken) =>
        Options.Watchdog > TimeSpan.Zero ? MakeSafeAsync(cancellationToken) : Task.CompletedTask;

    /// <summary>Without read-back the only exchange is a frame: the present pattern again, or else level 0.</summary>
    protected override async Task PingAsync(Wire wire, CancellationToken cancellationToken)
    {
        await BoardReplies.RequireSilenceAsync(wire, TimeSpan.Zero, cancellationToken).ConfigureAwait(false);
        if (await _protocol.ReadBackAsync(wire, cancellationToken).ConfigureAwait(false) is null)
        {
            await _protocol.LatchAsync(wire, _pattern ?? _profile.AllOff, cancellationToken).ConfigureAwait(false);
        }
    }

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        _hasKeptLinkSinceLatch = false;
        await _protocol.StartAsync(wire, cancellationToken).ConfigureAwait(false);
        if (_pattern is { } pattern)
        {
            await _protocol.LatchAsync(wire, pattern, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// The board cannot be asked. So that a calibration is not used with another board or another order of elements,
    /// the serial number is the resource, and the model is a hash of how some patterns are written.
    /// </summary>
    private static DeviceIdentity IdentityOf(ControllerProfile profile, DeviceOptions options)
    {
        var count = profile.Surface.ElementCount;
        var top = profile.Surface.WireLevels - 1;
        var written = new List<byte>();

        // The bits of an element's number tell it from every other.
        for (var bit = 0; bit <= int.Log2(count); bit++)
        {
            var levels = Enumerable.Range(0, count).Select(element => (ushort)(((element >> bit) & 1) * top));
            profile.Levels.Write(new Pattern([.. levels]), written);
        }

        written.AddRange(profile.Levels.Codes.SelectMany(code => Encoding.ASCII.GetBytes(Invariant($"{code},"))));
        var serial = (options.SerialNumber ?? options.Resource).Trim().Replace(',', ' ');
        return new DeviceIdentity("Profile", Invariant($"{Crc32.HashToUInt32([.. written]):X8}"), serial, "");
    }

    /// <summary>
    /// The pattern read back, or else the one last acknowledged, after making sure that the board has sent nothing.
    /// </summary>
    private Task<Pattern?> ReadHeldPatternAsync(CancellationToken cancellationToken) =>
        Connection.RunAsync(
            new Operation("checking its pattern", _protocol.FrameTime),
            async (wire, token) =>
            {
                await BoardReplies.RequireSilenceAsync(wire, TimeSpan.Zero, token).ConfigureAwait(false);
                return await _protocol.ReadBackAsync(wire, token).ConfigureAwait(false) ?? _pattern;
            },
            cancellationToken
        );
}
