using Hil.Core.Input;
using Hil.Drivers.Receivers;
using Hil.Drivers.Scpi;
using Hil.Drivers.Sweeps;
using Hil.Drivers.Tests.Rigs;
using Hil.SimulatedDevices.Receivers;
using Hil.SimulatedDevices.Sources;
using UnitsNet;

namespace Hil.Drivers.Tests.Receivers;

/// <summary>Instruments without a channel to spare get their settings back.</summary>
public sealed class SavedSettingsTests : BorrowedAnalyserTest
{
    public SavedSettingsTests() => Rig.Port.Latch(Pattern);

    [Theory]
    [InlineData("keysight-x", "INST BASIC;:WAV:SRAT 5e6;:WAV:AVER ON;:TRIG1:OUTP MEAS;:INST SA;:FREQ:CENT 2e9")]
    [InlineData("keysight-x-power", "FREQ:SPAN 5e6;:SWE:POIN 77;:UNIT:POW DBMV;:TRAC1:TYPE MAXH;:BAND:AUTO OFF")]
    [InlineData("rigol-dsa800", "FREQ:SPAN 5e6;:UNIT:POW DBMV;:TRAC1:MODE MAXH")]
    [InlineData("rs-nrp", "UNIT:POW DBM;:AVER:COUN 64;:TRIG:SOUR INT")]
    [InlineData("copper-mountain", "CALC1:PAR:COUN 4;:SENS1:SWE:TYPE LOG;:SENS1:AVER ON;:INIT5:CONT OFF")]
    public async Task A_receiver_is_left_as_it_was(string name, string ownersSettings)
    {
        var server = Rig.ServeReceiver(name);
        await Rig.LeaveInStateAsync(server.Resource, ownersSettings);
        var before = SettingsOf(server);

        var receiver = await ConfigureAsync(server);
        await receiver.ConfigureAsync(new ReceiverSettings(Frequency.FromGigahertz(11)), default);
        server.Unplug();
        server.Plug();
        Assert.Equal(Truth.Magnitude, (await receiver.ReadAsync(default)).Magnitude, 1e-8);
        if (receiver is IAttenuatingReceiver attenuating)
        {
            var sweep = await PatternSweep.CreateAsync(
                await Rig.OpenControllerAsync(Rig.ServeController().Resource),
                receiver,
                true,
                default
            );
            Assert.Equal(0, await Rig.MeasureAsync(sweep, Rig.Patterns(5)));
            Assert.Equal(20, await attenuating.AttenuateAsync(default));
        }

        await receiver.DisposeAsync();

        AssertUnchanged(before, server);
        Assert.Empty(Rig.Warnings.Lines);
    }

    [Fact]
    public async Task A_Copper_Mountain_measures_in_the_owners_recalled_channel_and_holds_the_others()
    {
        var server = Rig.ServeReceiver("copper-mountain");
        var twin = (CopperMountainTwin)server.Device;
        twin.Tracking = Cables;
        twin.WiredParameter = "S12";
        twin.Calibrate(2);
        await Rig.LeaveInStateAsync(
            server.Resource,
            "DISP:SPL 2;:SOUR1:POW 10;:SOUR2:POW 10;:MMEM:STOR 'mine';*RST;:OUTP OFF"
        );

        var receiver = await ConfigureAsync(
            server,
            new AnalyserOptions
            {
                Parameter = "S12",
                Channel = 2,
                State = "mine",
            }
        );
        twin.HighestDbmSent = double.NegativeInfinity;

        AssertNear(Truth, await receiver.ReadAsync(default));
        Assert.Equal(ErrorCorrection.On, ((ScpiReceiver)receiver).Correction.Last.State);
        await receiver.DisposeAsync();
        Assert.Equal(-10, twin.HighestDbmSent);
    }

    [Fact]
    public async Task A_LibreVNA_measures_in_a_trace_of_its_own_and_is_left_stopped()
    {
        var twin = new LibreVnaTwin(Rig.Port, new Version(1, 6, 5)) { IsCalibrated = true, WiredParameter = "S12" };
        var server = Rig.Serve(twin);
        await using (var owner = await ScpiSession.OpenAsync(Rig.Options(server.Resource), default))
        {
            await owner.SendAsync(
                "VNA:STIM:LVL 0;:VNA:SWEEPTYPE LOG;:VNA:ACQ:AVG 8;:VNA:TRAC:PARAM S12 S11;*OPC?",
                default
            );
        }

        var before = SettingsOf(server);
        var receiver = (ISweepingReceiver)await ConfigureAsync(server, new AnalyserOptions { Parameter = "S12" });

        AssertNear(Truth, await receiver.ReadAsync(default));
        AssertNear(Truth, (await receiver.SweepAsync(new FrequencyGrid(1e9, 5e9, 5), default))[2]);
        Assert.Equal(ErrorCorrection.On, ((ScpiReceiver)receiver).Correction.Last.State);
        await receiver.DisposeAsync();

        Assert.Equal(-10, twin.HighestDbmSent);
        AssertUnchanged(before, server);
    }

    [Theory]
    [InlineData("Keysight Technologies,N5183B", true, "FREQ 3e9;:FREQ:MODE LIST;:UNIT:POW V;:POW 1")]
    [InlineData("Acme,Generator", false, "FREQ 3e9;:POW 13")]
    public async Task A_generator_gets_its_tone_back_with_its_output_off(
        string model,
        bool hasUnits,
        string ownersSettings
    )
    {
        var twin = new SimulatedGenerator(model, hasUnits);
        var server = Rig.Serve(twin);
        await Rig.LeaveInStateAsync(server.Resource, ownersSettings + ";:OUTP ON");
        var before = SettingsOf(server);

        await using (var source = await Devices.OpenSourceAsync(Rig.Options(server.Resource), Rig.Limits, default))
        {
            await source.ConfigureAsync(Frequency.FromGigahertz(5), Power.FromMilliwatts(1), default);
            await source.ConfigureAsync(Frequency.FromGigahertz(6), Power.FromMilliwatts(1), default);
            await source.SetOutputAsync(true, default);
            Assert.Contains("[SOURce#:]FREQuency:MODE = CW", SettingsOf(server));
        }

        Assert.False(twin.Output);
        AssertUnchanged(before, server);
    }

    [Theory]
    [InlineData("keysight-x", "parameter = 'S43'", "cannot use parameter")]
    [InlineData(
        "librevna",
        "channel = 2",
        "cannot use channel; of a network analyser's keys it takes parameter, state"
    )]
    [InlineData("librevna", "state = 'a;*RST'", "no space or semicolon")]
    [InlineData("rigol-dsa800", "state = 'mine'", "cannot use state")]
    [InlineData("rs-znb", "preset = true, channel = 2", "preset discards")]
    [InlineData("rs-znb", "parameter = 'S21;*RST'", "line 1: vna.parameter is \"S21;*RST\"; it must be S and two port")]
    [InlineData("rs-znb", "state = \"a\\n*RST\"", "printable ASCII")]
    public async Task A_key_that_cannot_be_obeyed_is_refused(string name, string keys, string problem)
    {
        var table = TomlDocument.Parse(
            $"vna = {{ resource = '{Rig.ServeReceiver(name).Resource}', {keys} }}",
            "bench.toml"
        );

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            Rig.KeepAsync(
                Devices.OpenReceiverAsync(DeviceOptions.Read(table["vna"], "vna", path => path), Rig.Limits, default)
            )
        );

        Assert.Contains(problem, refusal.Message, StringComparison.Ordinal);
    }
}
