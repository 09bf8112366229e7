using Hil.Core.Input;
using UnitsNet;

namespace Hil.Association.Rates;

/// <summary>
/// The power that the network consumes, for the energy efficiency. All zero by default, as in the paper.
/// </summary>
public sealed record PowerModel
{
    /// <summary>For every AP, idle or not.</summary>
    public Power Ap { get; init; } = Power.Zero;

    /// <summary>For each AP that serves.</summary>
    public Power RfChain { get; init; } = Power.Zero;

    /// <summary>For each element of an AP that serves.</summary>
    public Power Control { get; init; } = Power.Zero;

    /// <summary>For each AP that serves: it forwards one signal however many UAVs use it.</summary>
    public Power Fronthaul { get; init; } = Power.Zero;

    /// <summary>For the central processor, counted once.</summary>
    public Power Cpu { get; init; } = Power.Zero;

    /// <summary>For each pair of a UAV and an AP that the CPU combines.</summary>
    public Power CpuPerLink { get; init; } = Power.Zero;

    /// <summary>The whole network's consumption under a decision, without the UAVs' transmitters.</summary>
    public Power Of(Decision decision)
    {
        var links = decision.Serving.SelectMany(set => set).ToArray();
        var activeApWatts = links
            .Distinct()
            .Sum(l => RfChain.Watts + Fronthaul.Watts + (Control.Watts * decision.Patterns[l].Count));
        return Power.FromWatts(
            (Ap.Watts * decision.Patterns.Count) + activeApWatts + Cpu.Watts + (CpuPerLink.Watts * links.Length)
        );
    }

    /// <summary>Reads the <c>[consumption]</c> table.</summary>
    internal static PowerModel Read(TomlSection root)
    {
        var table = root.Section("consumption");
        Power Watts(string key) => Power.FromWatts(table[key]?.Quantity(Dimension.Power, 0, 1e6) ?? 0);
        return new PowerModel
        {
            Ap = Watts("ap"),
            RfChain = Watts("rf_chain"),
            Control = Watts("control"),
            Fronthaul = Watts("fronthaul"),
            Cpu = Watts("cpu"),
            CpuPerLink = Watts("cpu_per_link"),
        };
    }
}
