namespace Hil.Core.Channels.Factories;

/// <summary>How densely a factory's floor is filled: the scenarios InF-SH and InF-DH of 3GPP TR 38.901.</summary>
internal enum Clutter
{
    Sparse,
    Dense,
}
