using System.Numerics;
using Hil.Core.Surfaces;
using Hil.Drivers.Receivers;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Scpi;
using Hil.SimulatedDevices.Serving;

namespace Hil.Drivers.Tests.Receivers;

/// <summary>
/// A test on an analyser that its owner has left with two channels, of which the second is calibrated.
/// </summary>
public abstract class BorrowedAnalyserTest : RigTest
{
    internal const double OwnersDbm = 10;

    internal static Complex Cables { get; } = Complex.FromPolarCoordinates(0.5, 1);

    internal Pattern Pattern { get; } = Rig.Patterns(1)[0];

    internal Complex Truth => FingerprintPort.Of(Pattern);

    /// <summary>Both channels sweep freely at the owner's power, and the second is the active one.</summary>
    internal async Task<DeviceServer> BorrowAsync(string model, string band = "10e9,14e9")
    {
        NetworkAnalyserTwin twin =
            model[0] == 'Z'
                ? new RohdeSchwarzZnbTwin(Rig.Port, Rig.Cable, model, "ZNA-B91")
                : new KeysightPnaTwin(Rig.Port, Rig.Cable, model);
        var server = Rig.Serve(twin);
        var secondChannel =
            model[0] == 'Z'
                ? "CONF:CHAN2 ON;:CALC2:PAR:SDEF 'mine','S21';:SOUR2:POW2:OFFS 3,CPAD;:SENS2:COUP NONE;:TRIG2:SLOP NEG"
                : "CALC2:PAR:DEF:EXT 'mine',S21;:CALC2:PAR:MNUM 2;:SOUR2:POW:COUP OFF;:SOUR2:POW2 13;:TRIG:SLOP NEG";
        var ends = band.Split(',');
        await Rig.LeaveInStateAsync(
            server.Resource,
            $"{secondChannel};:SENS2:FREQ:STAR {ends[0]};STOP {ends[1]};:SENS2:AVER ON;:FORM REAL,32;"
                + $":SOUR1:POW {OwnersDbm};:SOUR2:POW {OwnersDbm}"
        );
        twin.Calibrate(2);
        twin.Tracking = Cables;
        Rig.Port.Latch(Pattern);
        return server;
    }

    internal Task<IReceiver> OpenAsync(DeviceServer server, AnalyserOptions analyser = null) =>
        Rig.KeepAsync(
            Devices.OpenReceiverAsync(
                Rig.Options(server.Resource) with
                {
                    Analyser = analyser ?? new AnalyserOptions(),
                },
                Rig.Limits,
                default
            )
        );

    internal async Task<IReceiver> ConfigureAsync(DeviceServer server, AnalyserOptions analyser = null)
    {
        var receiver = await OpenAsync(server, analyser);
        await receiver.ConfigureAsync(Rig.Settings, default);
        return receiver;
    }

    internal static SimulatedReceiver TwinOf(DeviceServer server) => (SimulatedReceiver)server.Device;

    /// <summary>Every setting but the output's switch, which is meant to stay off.</summary>
    internal static string[] SettingsOf(DeviceServer server) =>
        [
            .. ((ScpiDevice)server.Device)
                .Snapshot()
                .Where(setting => setting.Key != "OUTPut#[:STATe]")
                .Select(setting => $"{setting.Key} = {setting.Value}"),
        ];

    internal static void AssertUnchanged(string[] before, DeviceServer server)
    {
        var after = SettingsOf(server);
        Assert.Empty(after.Except(before).Concat(before.Except(after)));
    }

    internal static void AssertNear(Complex expected, Complex reading) =>
        Assert.Equal(0, (expected - reading).Magnitude, 1e-9);
}
