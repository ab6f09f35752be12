"""Polyhedra as integer arrays: conversion, rank, faces, projection and exact linear programs."""
