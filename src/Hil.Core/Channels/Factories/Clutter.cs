namespace Hil.Core.Channels.Factories;

/// <summary>What stands on the factory's floor: the standard's InF-SH and InF-DH.</summary>
internal enum Clutter
{
    Sparse,
    Dense,
}
