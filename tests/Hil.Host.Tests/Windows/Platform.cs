namespace Hil.Host.Tests.Windows;

/// <summary>Where a command runs.</summary>
public enum Platform
{
    Linux,
    Wine,
}
