using Hil.Drivers.Diagnosis;
using Hil.Drivers.Receivers;
using Hil.Drivers.Tests.Rigs;
using UnitsNet;

namespace Hil.Drivers.Tests.Receivers;

/// <summary>Whether readings are corrected is told, and never changes in silence.</summary>
public sealed class ErrorCorrectionTests : BorrowedAnalyserTest
{
    public static TheoryData<string> Models => ["N5242B", "E5080B", "ZNB20-4Port"];

    [Theory]
    [MemberData(nameof(Models))]
    public async Task A_correction_that_does_not_cover_the_frequency_gets_a_warning_and_stays_off(string model)
    {
        var receiver = await ConfigureAsync(await BorrowAsync(model, band: "1e9,2e9"));
        await receiver.MakeSafeAsync(default);
        await receiver.ConfigureAsync(new ReceiverSettings(Frequency.FromGigahertz(1.5)), default);

        AssertNear(Truth * Cables, await receiver.ReadAsync(default));
        Assert.Contains("dropped", Assert.Single(Rig.Warnings.Lines), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task A_correction_that_is_dropped_between_readings_is_an_error(string model)
    {
        var receiver = (ISweepingReceiver)await ConfigureAsync(await BorrowAsync(model));

        var failure = await Assert.ThrowsAsync<DeviceException>(() =>
            receiver.SweepAsync(new FrequencyGrid(9e9, 13e9, 5), default)
        );

        Assert.Contains("error correction was on for earlier readings", failure.Problem, StringComparison.Ordinal);
        AssertNear(Truth, await receiver.ReadAsync(default));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task So_is_one_that_is_switched_off_at_the_front_panel_or_lost_with_the_power(string model)
    {
        var server = await BorrowAsync(model);
        var receiver = await ConfigureAsync(server);

        await Rig.LeaveInStateAsync(server.Resource, "SENS3:CORR OFF");
        var switchedOff = await Assert.ThrowsAsync<DeviceException>(() => receiver.ReadAsync(default));
        server.Reset();
        var lost = await Assert.ThrowsAsync<DeviceException>(() => receiver.ReadAsync(default));

        Assert.All([switchedOff, lost], failure =>
            Assert.Contains("is now off", failure.Problem, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(
        "N5242B",
        "10e9,14e9",
        null,
        Health.Good,
        "S21 in a copy of channel 2; error correction is interpolated"
    )]
    [InlineData("ZNB20-4Port", "10e9,14e9", null, Health.Good, "error correction is interpolated")]
    [InlineData("ZNB20-4Port", "10e9,14e9", 1, Health.Good, "S21 in a copy of channel 1; error correction is off")]
    [InlineData("E5080B", "1e9,2e9", null, Health.Warning, "dropped")]
    public async Task The_doctor_tells_it_and_changes_nothing(
        string model,
        string band,
        int? channel,
        Health health,
        string detail
    )
    {
        var server = await BorrowAsync(model, band);
        var before = SettingsOf(server);
        var options = Rig.Options(server.Resource) with { Analyser = new AnalyserOptions { Channel = channel } };

        await DeviceDoctor.ExamineAsync(DeviceKind.Receiver, options, Rig.Limits, default);
        var finding = await DeviceDoctor.ExamineCorrectionAsync(options, Rig.Settings, Rig.Limits, default);

        Assert.Equal(health, finding.Health);
        Assert.Contains(detail, finding.Detail, StringComparison.Ordinal);
        AssertUnchanged(before, server);
    }
}
