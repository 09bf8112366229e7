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
    private readonly ProfileLink _link;
    private volatile Pattern? _pattern;
    private bool _isUndisturbed;

    private ProfileController(Connection connection, ControllerProfile profile, ControllerCapabilities capabilities)
        : base(connection)
    {
        _profile = profile;
        _link = new ProfileLink(profile, Options, connection.IsSerial);
        Capabilities = capabilities with { FrameLength = _link.FrameLength };
        connection.RestoreDuration = _link.StartTime + _link.LatchTime;
    }

    public ControllerCapabilities Capabilities { get; private set; }

    protected override TimeSpan PingDuration => _link.LatchTime;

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
                new Operation("applying a pattern", _link.LatchTime),
                async (wire, token) =>
                {
                    await BoardReplies.RequireSilenceAsync(wire, TimeSpan.Zero, token).ConfigureAwait(false);
                    await _link.LatchAsync(wire, pattern, token).ConfigureAwait(false);
                    _pattern = pattern;
                    _isUndisturbed = true;
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        await Timing.PauseAsync(Capabilities.Settling, Options.Clock, cancellationToken).ConfigureAwait(false);
    }

    public async Task<Pattern> ReadBackAsync(CancellationToken cancellationToken) =>
        await CheckAsync(cancellationToken).ConfigureAwait(false)
        ?? throw new DeviceException(Name, "it cannot read its pattern back, and none has been applied.");

    public async Task<bool> ConfirmAsync(CancellationToken cancellationToken)
    {
        var held = await CheckAsync(cancellationToken).ConfigureAwait(false);
        return _isUndisturbed && held is not null && held.Equals(_pattern);
    }

    public Task SetSettlingAsync(TimeSpan settling, CancellationToken cancellationToken)
    {
        Capabilities = Capabilities with { Settling = ControllerSetup.CheckedSettling(Name, settling) };
        return Task.CompletedTask;
    }

    public override Task MakeSafeAsync(CancellationToken cancellationToken) =>
        ApplyAsync(_profile.AllOff, cancellationToken);

    protected override Task LeaveAsync(CancellationToken cancellationToken) =>
        Options.Watchdog > TimeSpan.Zero ? MakeSafeAsync(cancellationToken) : Task.CompletedTask;

    /// <summary>Without read-back the only exchange is a frame: the present pattern again, or else level 0.</summary>
    protected override async Task PingAsync(Wire wire, CancellationToken cancellationToken)
    {
        await BoardReplies.RequireSilenceAsync(wire, TimeSpan.Zero, cancellationToken).ConfigureAwait(false);
        if (await _link.ReadBackAsync(wire, cancellationToken).ConfigureAwait(false) is null)
        {
            await _link.LatchAsync(wire, _pattern ?? _profile.AllOff, cancellationToken).ConfigureAwait(false);
        }
    }

    protected override async Task RestoreAsync(Wire wire, CancellationToken cancellationToken)
    {
        _isUndisturbed = false;
        await _link.StartAsync(wire, cancellationToken).ConfigureAwait(false);
        if (_pattern is { } pattern)
        {
            await _link.LatchAsync(wire, pattern, cancellationToken).ConfigureAwait(false);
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
            profile.Levels.Write(
                new Pattern([.. Enumerable.Range(0, count).Select(n => (ushort)(((n >> bit) & 1) * top))]),
                written
            );
        }

        written.AddRange(profile.Levels.Codes.SelectMany(code => Encoding.ASCII.GetBytes(Invariant($"{code},"))));
        var serial = (options.SerialNumber ?? options.Resource).Trim().Replace(',', ' ');
        return new DeviceIdentity("Profile", Invariant($"{Crc32.HashToUInt32([.. written]):X8}"), serial, "");
    }

    /// <summary>
    /// The pattern read back, or else the one last acknowledged, after making sure that the board has sent nothing.
    /// </summary>
    private Task<Pattern?> CheckAsync(CancellationToken cancellationToken) =>
        Connection.RunAsync(
            new Operation("checking its pattern", _link.FrameTime),
            async (wire, token) =>
            {
                await BoardReplies.RequireSilenceAsync(wire, TimeSpan.Zero, token).ConfigureAwait(false);
                return await _link.ReadBackAsync(wire, token).ConfigureAwait(false) ?? _pattern;
            },
            cancellationToken
        );
}
