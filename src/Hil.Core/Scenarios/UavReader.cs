using Hil.Core.Input;
using UnitsNet;
using static System.FormattableString;

namespace Hil.Core.Scenarios;

/// <summary>Reads the UAVs: listed in <c>[[uav]]</c> tables, or drawn from <c>[fleet]</c>.</summary>
internal static class UavReader
{
    public static (IReadOnlyList<Uav> Uavs, Fleet? Fleet) Read(TomlSection root, int apCount, int seed)
    {
        var serving = root.Section("association")["serving_aps"];
        var velocity = ReadVelocity(root.Section("flight")) ?? Velocity.Paper;
        var tables = root.Sections("uav", ScenarioReader.MaxUavs);
        if (tables.Count == 0)
        {
            var fleet = ReadFleet(root.Section("fleet")) with { Velocity = velocity };
            fleet = fleet with { ServingAps = ReadServingAps(serving, root, fleet.Antennas, apCount) };
            return (fleet.Draw(seed), fleet);
        }

        if (root["fleet"] is { } both)
        {
            throw both.Error("is given beside [[uav]] tables; either list the UAVs or draw them");
        }

        return ([.. tables.Select(table => ReadUav(table, serving, velocity, apCount))], null);
    }

    private static Fleet ReadFleet(TomlSection table)
    {
        var paper = new Fleet();
        return new Fleet
        {
            Count = table["count"]?.Integer(1, ScenarioReader.MaxUavs) ?? paper.Count,
            Antennas = table["antennas"]?.Integer(1, ScenarioReader.MaxAntennas) ?? paper.Antennas,
            AntennaSpacing = Length.FromMeters(
                table["antenna_spacing"]?.Quantity(Dimension.Length, 0, 10) ?? paper.AntennaSpacing.Meters
            ),
            Power = table["power"] is { } power ? ReadPower(power) : paper.Power,
            Clusters = table["clusters"]
                ?.List(1, ScenarioReader.MaxUavs, "positions")
                .Select(ScenarioReader.ReadPosition)
                .ToArray()
                ?? paper.Clusters,
            Spread = Length.FromMeters(table["spread"]?.Quantity(Dimension.Length, 0, 1e4) ?? paper.Spread.Meters),
        };
    }

    private static Uav ReadUav(TomlSection table, TomlValue? serving, Velocity velocity, int apCount)
    {
        var positions = table.Required("antennas").List(1, ScenarioReader.MaxAntennas, "positions");
        var power = table["power"];
        var powers = power is { IsList: true }
            ? power.List(positions.Count, positions.Count, "powers, one for each antenna").Select(ReadPower)
            : Enumerable.Repeat(power is null ? new Fleet().Power : ReadPower(power), positions.Count);
        Antenna[] antennas =
        [
            .. positions.Zip(powers, (position, watts) => new Antenna(ScenarioReader.ReadPosition(position), watts)),
        ];
        var servingAps = ReadServingAps(table["serving_aps"] ?? serving, table, positions.Count, apCount);
        IEnumerable<TomlValue>? ForEachAp(string key) => table[key]?.List(apCount, apCount, "numbers, one for each AP");
        return new Uav(antennas, servingAps)
        {
            Velocity = ReadVelocity(table) ?? velocity,
            ShadowingDb = ForEachAp("shadowing_db")?.Select(x => x.Quantity(Dimension.Decibels, -200, 200)).ToArray(),
            PacketLoss = ForEachAp("packet_loss")?.Select(x => x.Number(0, 1)).ToArray(),
        };
    }

    private static int ReadServingAps(TomlValue? value, TomlSection owner, int antennas, int apCount)
    {
        var count = value?.Integer(0, int.MaxValue) ?? new Fleet().ServingAps;
        if (count >= antennas && count <= apCount)
        {
            return count;
        }

        var allowed = Invariant($"at least the UAV's {antennas} antennas (M) and at most the {apCount} APs (L)");
        throw value?.Refuse(allowed)
            ?? owner.Error(Invariant($"leaves serving_aps at its default of {count}; set it to {allowed}"));
    }

    private static Power ReadPower(TomlValue value) => Power.FromWatts(value.Quantity(Dimension.Power, 1e-15, 1e3));

    private static Velocity? ReadVelocity(TomlSection table)
    {
        if (table["velocity"] is not { } velocity)
        {
            return null;
        }

        var speeds = velocity
            .List(3, 3, "speeds (x, y, z)")
            .Select(speed => speed.Quantity(Dimension.Speed, -1e3, 1e3))
            .ToArray();
        return Velocity.FromMetersPerSecond(speeds[0], speeds[1], speeds[2]);
    }
}
