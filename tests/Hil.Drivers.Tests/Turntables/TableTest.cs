using System.Text;
using Hil.Core.Surfaces;
using Hil.Drivers.Diagnosis;
using Hil.Drivers.Tests.Rigs;
using Hil.Drivers.Turntables;
using Hil.SimulatedDevices;
using Hil.SimulatedDevices.Serving;
using Hil.SimulatedDevices.Turntables;
using UnitsNet;

namespace Hil.Drivers.Tests.Turntables;

/// <summary>A test with a state folder of its own, and twins that the driver takes for real boards.</summary>
public abstract class TableTest : RigTest, IDisposable
{
    private readonly DirectoryInfo _state = Directory.CreateTempSubdirectory("hil-state-");

    internal string StateFolder => _state.FullName;

    public void Dispose()
    {
        _state.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    internal static SimulatedTurntable Board(TableBuild build, TimeProvider clock = null) =>
        new(build) { SerialNumber = "", Clock = clock ?? TimeProvider.System };

    internal static Task MoveAsync(ITurntable table, double theta, double phi, CancellationToken token = default) =>
        table.MoveToAsync(Direction.FromDegrees(theta, phi), token);

    internal static void AssertAt(SimulatedTurntable twin, double theta, double phi) =>
        Assert.InRange((twin.Shaft.Position - new AxisPoint(theta, phi)).Length, 0, 0.01);

    /// <summary>Plays another program that sends G-code to the board.</summary>
    internal static void Send(SimulatedTurntable twin, string text) =>
        twin.Connect(new Client(_ => { }, default))(Encoding.ASCII.GetBytes(text), false);

    internal static async Task AssertRefusedAsync(Task call, params string[] parts)
    {
        var refusal = await Assert.ThrowsAsync<DeviceException>(() => call);
        Assert.All(parts, part => Assert.Contains(part, refusal.Message, StringComparison.Ordinal));
    }

    internal DeviceOptions OptionsOf(DeviceServer server) =>
        Rig.Options(server.Resource) with
        {
            StateFolder = StateFolder,
            Speed = RotationalSpeed.FromDegreesPerSecond(90),
        };

    internal Task<ITurntable> OpenAsync(DeviceServer server, CancellationToken token = default) =>
        Devices.OpenTurntableAsync(OptionsOf(server), Rig.Limits, token);

    /// <summary>One whole command: it opens the table, turns it and closes it.</summary>
    internal async Task RunAsync(DeviceServer server, double theta, double phi)
    {
        await using var table = await OpenAsync(server);
        await MoveAsync(table, theta, phi);
        AssertAt((SimulatedTurntable)server.Device, theta, phi);
    }

    internal async Task<Finding> ExamineAsync(DeviceServer server)
    {
        var findings = await DeviceDoctor.ExamineAsync(DeviceKind.Turntable, OptionsOf(server), Rig.Limits, default);
        return Assert.Single(findings, finding => finding.Check == "position");
    }
}
